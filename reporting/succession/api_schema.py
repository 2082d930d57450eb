"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from typing import Any

from custody.api.shapes import EXCEL, HISTORY, Get, Record, Schema, joined, many, nullable, shape
from custody.workflows.steps import workflows

_PARTIES = many(shape("side name first:date last:date?"))
_STANDING = shape(parties=_PARTIES, too_small=nullable(shape("since:date through:date working_days:int")))


def _matter(workflow: str, name: str, summary: str, data: Schema, details: Schema) -> dict[str, Record]:
    of: Any = workflows[workflow]
    own = shape(" ".join(["id status fund", *of.fields]), of.model)
    papers = shape(documents=many(shape("id:int category title")), history=HISTORY)
    return {workflow: Record(name, summary, of.model, joined(own, data), joined(papers, details))}


ROUTES = {
    "api_change_statement": [Get("The statement of assets for a handover", EXCEL)],
    "api_standing": [Get("A fund's parties, and how long it has been too small", _STANDING)],
}
_CHANGE = shape("outgoing meeting:int?", assets=nullable(shape("total_assets:dec net_assets:dec date:date")))
_TO_PAY = shape(to_pay=many(shape("name owed:dec payable:dec is_open:bool")))
RECORDS = {
    **_matter("meetings", "Meeting", "Holders' meetings", shape(), shape()),
    **_matter("changes", "Change", "Changes of manager or custodian", _CHANGE, shape()),
    **_matter("liquidations", "Liquidation", "Liquidations", shape(), _TO_PAY),
    **_matter("paper-deliveries", "PaperDelivery", "Papers that were sent", shape("title account:object?"), shape()),
}
