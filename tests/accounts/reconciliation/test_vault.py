from funds.duties import calendar
from tests.accounts.payments.desk import PLACEMENTS
from tests.steps import created, done
from tests.world import OPERATOR


def certificate(office, amount):
    paper = {"kind": "deposit", "issuer": "丙银行", "number": f"CD{amount}", "place": "A", "maturity": "2024-09-11"}
    return created(office.on_fund("receive_paper", amount=amount, day="2024-03-11", **paper))


def test_the_count_is_set_against_the_register_and_the_books_deposits(office):
    rows = (f"D{n},定期存款,丙银行,2024-03-11,2024-09-11,{n},2,360\n" for n in (1000, 2000, 3000))
    office.house.load(PLACEMENTS + "".join(rows))
    kept, _, stray = (certificate(office, amount) for amount in (1000, 2000, 4000))
    done(office.on_fund("count_vault", day="2024-03-11", found=[kept, stray], note="查找中"))
    office.run()
    assert office.breaks("vault") == [("only_ours", 2000, None), ("only_ours", 3000, None), ("only_theirs", None, 4000)]


def test_a_count_that_is_overdue_is_a_break(office, clock):
    certificate(office, 1000)
    office.run()
    clock("2024-08-30 09:00")
    calendar.refresh(OPERATOR, office.mandate)
    office.run()
    assert {kind for kind, *_ in office.breaks("vault")} == {"absent"}
