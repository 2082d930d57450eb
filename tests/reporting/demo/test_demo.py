import json
from decimal import Decimal
from importlib import import_module
from io import StringIO
from urllib.parse import urlsplit

import pypdfium2
import pytest
import time_machine
from django.core.management import call_command

from accounts.books import selectors as books
from accounts.books.models import Voucher
from accounts.opening import selectors as opening
from accounts.opening import vault
from accounts.reconciliation.models import Break, Match
from accounts.registration.models import Application
from accounts.valuation import confirmation
from accounts.valuation.models import Review, SignOff
from accounts.valuation.selectors import our_statement
from custody.access.models import User
from custody.audit.models import Event
from custody.runtime import home, jobs, verification
from custody.runtime.models import Job
from funds.archive.models import Export
from funds.intake import services as intake
from funds.market.models import ExchangeRate
from funds.registry.selectors import find_mandate, latest_terms
from reporting.demo import builder, cast, older_fund, records, reviewing
from reporting.webhooks import sending
from reporting.webhooks import services as webhooks
from reporting.webhooks.models import Delivery, Destination, Subscription
from tests.world import OPERATOR, signed_in

pytestmark = pytest.mark.slow


def demo():
    output = StringIO()
    call_command("demo", "--no-serve", "--json", stdout=output)
    return json.loads(output.getvalue())


@pytest.mark.parametrize("today", ["2025-10-09", "2031-05-05"])  # after a long holiday; past the calendar
def test_the_demonstration_builds_with_its_planted_differences(db, today, monkeypatch, tmp_path):
    monkeypatch.setattr(builder, "TRADING_DAYS", 32)
    monkeypatch.setenv("CUSTODY_HOME", str(tmp_path))
    home.prepare()
    with time_machine.travel(f"{today} 10:00+08:00"):
        built = demo()
        assert demo() == built

        open_breaks = Review.objects.filter(outcome="", comparison__breaks__isnull=False)
        assert sorted(open_breaks.values_list("comparison__breaks__cause", flat=True)) == ["fee", "price", "quantity"]
        assert Review.objects.filter(outcome=SignOff.DISSENT).count() == 1
        records.furnish(0)
        assert Application.objects.get().status == "submitted"
        assert opening.lacking(find_mandate(OPERATOR, "980004")) == []
        assert not any(verification.verify().values())

        sender = User.objects.get(username="river.accountant")
        assert sender.check_password(built["sign_ins"][0]["password"])
        (path,), mandate = (tmp_path / "sample-files").iterdir(), find_mandate(sender, "980002")
        intake.load(sender, intake.receive(sender, mandate.organisation, path.name, path.read_bytes(), mandate))
        review = Review.objects.filter(book__mandate=mandate).latest("date")
        assert review.comparison.breaks.get().cause == "price"

        for user, url in ((None, "/sign-in/"), (sender, "/"), (sender, review.get_absolute_url())):
            assert "Sample data" in signed_in(user).get(url).text
        assert "样例数据" in pypdfium2.PdfDocument(confirmation.draft(review))[0].get_textpage().get_text_range()

        monkeypatch.setattr(reviewing.cast, "FUNDS", reviewing.cast.FUNDS[:1])
        reviewing.play_history(0)
        assert not Review.objects.filter(book__mandate__fund__code="980001", table=None).exists()


def test_the_worker_plays_every_later_part_and_all_verifies(db, monkeypatch, tmp_path):
    monkeypatch.setenv("CUSTODY_HOME", str(tmp_path))
    home.prepare()
    with time_machine.travel("2025-10-09 10:00+08:00"):
        demo()
        # Confirmations are hundreds of PDFs, and have their own tests.
        while job := jobs.pending().filter(failures=0).exclude(kind="confirmation").order_by("pk").first():
            jobs.run(job.pk)

        assert list(Job.objects.exclude(error="").values_list("kind", "error")) == []
        played = Job.objects.filter(completed__gt=0).values_list("kind", flat=True)
        assert {f"demo.{part}" for part in builder.LATER_PARTS} <= set(played)
        assert not any(verification.verify().values())
        assert_the_registrars_and_the_pools_agree_but_for_what_is_planted()
        assert_the_books_hold_vouchers_and_hong_kong_dollars()
        assert_the_webhook_was_delivered_and_is_switched_off()
        assert_the_rare_events_have_happened()
        assert_the_pages_show_them()

        before = Event.objects.count()
        for part in ("reconciliation", "events", "offered_fund", "webhook"):
            import_module(f"reporting.demo.{part}").play(0)
        older_fund.play()
        assert Event.objects.count() == before


def assert_the_registrars_and_the_pools_agree_but_for_what_is_planted():
    feeds = ("confirmations", "dividends", "navs", "reserve", "reserve_money")
    found = Break.objects.filter(feed__in=feeds, status="open")
    assert set(found.values_list("mandate__fund__code", "feed", "kind")) == {
        ("980002", "navs", "differs"),
        ("980003", "confirmations", "only_theirs"),
        (None, "reserve", "differs"),
        (None, "reserve_money", "only_theirs"),
    }
    balance = found.get(feed="reserve")
    assert (balance.custodian.name, balance.ours, balance.theirs) == (cast.NORTH, 2_560_000, 2_559_600)
    assert {"confirmations", "dividends", "reserve_money"} <= set(Match.objects.values_list("feed", flat=True))
    assert Break.objects.filter(feed="bank", kind="only_ours").count() == 0


def assert_the_books_hold_vouchers_and_hong_kong_dollars():
    made = Voucher.objects.filter(book__mandate__fund__code="980007")
    standing = made.filter(cancellation=None)
    assert (made.count(), standing.count()) == (3, 2)
    paid = books.lines(standing[0].book).filter(entry__kind="voucher")
    assert sorted(paid.filter(account="6605").values_list("amount", flat=True)) == [Decimal("128.50"), 400]

    *_, before, shut, _, _ = books.days(books.book_of(find_mandate(OPERATOR, "980002")))
    rates = dict(ExchangeRate.objects.values_list("date", "hkd"))
    was, now = (next(h.value for h in our_statement(day).holdings if h.quantity == 60_000) for day in (before, shut))
    assert was != now
    assert abs(now - was * rates[shut.date] / rates[before.date]) < 10


def assert_the_webhook_was_delivered_and_is_switched_off():
    destination, subscription = Destination.objects.get(), Subscription.objects.get()
    assert (urlsplit(destination.url).hostname, destination.is_allowed) == ("127.0.0.1", False)
    taken = Delivery.objects.filter(status="delivered", answer=204).values_list("kind", flat=True)
    assert sorted(taken) == ["instruction.changed", "instruction.changed", "ping"]
    webhooks.ping(subscription.user, subscription.pk)
    sending.run_job((ping := Delivery.objects.latest("pk")).pk)
    ping.refresh_from_db()
    assert (ping.status, ping.cause) == ("waiting", "address")


def assert_the_rare_events_have_happened():
    first, amended, older, offered = (find_mandate(OPERATOR, f"98000{number}") for number in (1, 4, 6, 8))
    assert (older.distributions.get().status, offered.fund.stage) == ("allotted", "offering")
    assert (vault.counts(first).count(), first.fund.open_periods.count(), Export.objects.get().mandate) == (1, 1, first)
    added = latest_terms(find_mandate(OPERATOR, "980002")).supervision.limits[-1]
    assert (added.added, added.max) == (True, 18)
    assert first.deposit_records.filter(what="agreement").count() == 1
    assert [fee.rate for fee in latest_terms(amended).fees if fee.kind == "custody"] == [Decimal("0.15")]


def assert_the_pages_show_them():
    for username, address, text in (
        ("north.settlement", "/reconciliation/pool/", "2,559,600.00"),
        ("north.archivist", "/funds/980001/accounts/vault/", "账实相符"),
        ("north.archivist", "/funds/980001/documents/retention/", "监管现场检查调阅"),
        ("north.supervisor", "/funds/980002/limits/rules/", "内控1"),
        ("south.officer", "/funds/980004/terms/", "托管协议补充协议"),
        ("south.officer", "/funds/980008/registration/", "样例许可第0088号"),
        ("pine.sender", "/webhooks/", "Taken by the receiver"),
    ):
        assert text in signed_in(User.objects.get(username=username)).get(address).text


def test_it_refuses_a_home_that_is_in_use(house, capsys):
    with pytest.raises(SystemExit) as stopped:
        demo()
    assert stopped.value.code == 1
    assert "empty home" in capsys.readouterr().err
