JOB = "demo.supervision"


def play(_: int) -> None:
    pass
