from custody.core.messages import msg
from custody.operations.registry import Kind
from reporting.demo import builder, records, reviewing

KINDS = {
    code: Kind(msg("Filling in the demonstration: {part}", part=code.removeprefix("demo.")))
    for code in (reviewing.JOB, records.JOB, *(f"demo.{name}" for name in builder.LATER_PARTS))
}
