import json
from io import StringIO

import pypdfium2
import pytest
import time_machine
from django.core.management import call_command

from accounts.opening import selectors as opening
from accounts.registration.models import Application
from accounts.valuation import confirmation
from accounts.valuation.models import Review, SignOff
from custody.access.models import User
from custody.runtime import home, jobs, verification
from custody.runtime.models import Job
from funds.intake import services as intake
from funds.registry.selectors import find_mandate
from reporting.demo import builder, records, reviewing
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


def test_it_refuses_a_home_that_is_in_use(house, capsys):
    with pytest.raises(SystemExit) as stopped:
        demo()
    assert stopped.value.code == 1
    assert "empty home" in capsys.readouterr().err
