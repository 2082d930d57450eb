JOB = "demo.reconciliation"


def play(_: int) -> None:
    pass
