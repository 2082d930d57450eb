JOB = "demo.periodic"


def play(_: int) -> None:
    pass
