"""Faults dealt to real processes, after each of which the books must equal those of an undisturbed run."""


class Failure(Exception):
    """The product did not come through, or the fault did not land."""


class Differs(Failure):
    def __init__(self, parts: dict[str, str]) -> None:
        super().__init__("the books differ:" + "".join(f"\n  {part}: {how}" for part, how in parts.items()))
        self.parts = parts


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise Failure(otherwise)
