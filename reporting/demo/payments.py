JOB = "demo.payments"


def play(_: int) -> None:
    pass
