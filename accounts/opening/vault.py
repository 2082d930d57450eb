"""The vault's register: paper in, out, lost and matured, and the periodic count."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from django.db.models import QuerySet

from accounts.opening import forms
from accounts.opening.models import Paper
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import DAY, add_months, business_today, require_order
from custody.core.messages import Refusal, msg
from custody.core.text import fold
from custody.workflows import history
from custody.workflows.models import Taken
from custody.workflows.steps import Act, Facts, Step, at
from funds.duties import calendar
from funds.duties import services as duties
from funds.duties.calendar import Owed
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.registry.workflows import FUNDS, FundRecords

Status = Paper.Status
_MISSING = msg("Missing")


class Papers(FundRecords[Paper]):
    name, tab = "papers", "accounts"
    filters = {"fund": "mandate__fund__code", "status": "status"}

    def visible(self, user: User) -> QuerySet[Paper]:
        return Paper.objects.filter(mandate__in=funds.visible_mandates(user)).select_related("mandate__fund")

    def data(self, user: User, target: Paper) -> dict[str, Any]:
        names = ("id", "kind", "issuer", "number", "amount", "maturity", "status", "received_on", "moved_on")
        return {name: getattr(target, name) for name in names} | {"fund": target.mandate.fund.code}

    def details(self, user: User, target: Paper) -> dict[str, Any]:
        """Where a paper lies, and who has handled it, is the custodian's business."""
        return {"place": target.place, "history": history.data(self.taken(target))} if user.is_custodian else {}


PAPERS = Papers()


def _check_receipt(act: Act[Mandate]) -> None:
    if act["kind"] == Paper.Kind.DEPOSIT and not (act["maturity"] and act["amount"]):
        raise Refusal(msg("A deposit certificate needs its amount and its maturity."))
    if any(
        (fold(p.issuer), fold(p.number)) == (fold(act["issuer"]), fold(act["number"])) for p in act.target.papers.all()
    ):
        raise Refusal(msg("The paper {number} is already in the register.", number=act["number"]))


def _receive(act: Act[Mandate]) -> Paper:
    facts = {name: act[name] for name in ("kind", "issuer", "number", "amount", "maturity", "place")}
    paper = Paper.objects.create(mandate=act.target, received_on=act["day"], moved_on=act["day"], **facts)
    calendar.refresh(act.actor, act.target)
    return paper


def _check_move(act: Act[Paper]) -> None:
    require_order(act.target.moved_on, act["day"])


def _move(status: str) -> Callable[[Act[Paper]], None]:
    def move(act: Act[Paper]) -> None:
        paper = act.target
        paper.status, paper.moved_on, paper.place = status, act["day"], act["place"] or paper.place
        paper.save()
        duties.clear_alarms(act.actor, f"paper:{paper.pk}")
        if status == Status.LOST:
            _alarm(act, paper)
        calendar.refresh(act.actor, paper.mandate)

    return move


def _alarm(act: Act[Any], paper: Paper) -> None:
    assert act.approval
    scopes = [paper.mandate.scope, funds.current_manager(paper.mandate).scope]
    message = msg("{fund}: the paper {paper} is missing.", fund=paper.mandate, paper=paper)
    duties.notify(
        act.actor, scopes, f"paper:{paper.pk}", str(act.approval.pk), message, paper.get_absolute_url(), alarm=True
    )


def _missing(act: Act[Mandate]) -> list[Paper]:
    return list(act.target.papers.filter(status=Status.IN).exclude(pk__in=act["found"]).order_by("pk"))


def _check_count(act: Act[Mandate]) -> Facts:
    if (missing := _missing(act)) and not act["note"]:
        raise Refusal(msg("{paper} was not found. Say what is known of it.", paper=missing[0]))
    if moved := act.target.papers.filter(moved_on__gt=act["day"]).first():
        raise Refusal(msg("{paper} has moved since that day. Count again.", paper=moved))
    return [(_MISSING, list(map(str, missing)))]


def _count(act: Act[Mandate]) -> None:
    for pk in act["found"]:
        duties.clear_alarms(act.actor, f"paper:{pk}")
    for paper in _missing(act):
        duties.clear_alarms(act.actor, f"paper:{paper.pk}")
        _alarm(act, paper)
    calendar.refresh(act.actor, act.target)


def counts(mandate: Mandate) -> QuerySet[Taken]:
    return FUNDS.taken(mandate, "vault").filter(step=COUNT.name)


def missed(count: Taken) -> list[str]:
    """The paper that should have been there, as its checker was shown it."""
    assert count.approval
    return next(value for label, value in count.approval.preview["facts"] if label == _MISSING.to_json())


def owed(mandate: Mandate) -> Iterator[Owed]:
    papers = list(mandate.papers.order_by("received_on"))
    for paper in (paper for paper in papers if paper.maturity):
        done = paper.moved_on if paper.status == Status.MATURED else None
        title = msg("Present {paper} at maturity", paper=paper)
        yield Owed(
            "paper_maturity",
            f"P{paper.pk}",
            "custodian",
            title,
            paper.received_on,
            paper.maturity,
            None,
            paper.get_absolute_url(),
            done,
            ability=_KEEP,
        )
    if papers:
        yield from _counts_owed(mandate, papers)


def _counts_owed(mandate: Mandate, papers: list[Paper]) -> Iterator[Owed]:
    """One in each period that ends, or now stands, with paper in the custodian's keeping."""
    months, first = funds.terms_today(mandate).records.vault_count_months, papers[0].received_on
    days = sorted(taken.data["day"] for taken in counts(mandate))
    start = date(first.year, first.month - (first.month - 1) % months, 1)
    while start <= business_today():
        end = add_months(start, months) - DAY
        if any(p.received_on <= end and (p.status != Status.MATURED or p.moved_on > end) for p in papers):
            done = next((day for day in days if day >= start), None)
            yield Owed(
                "vault_count",
                f"{end:%Y-%m}",
                "custodian",
                COUNT.title,
                max(start, first),
                end,
                None,
                mandate.url("vault"),
                done,
                ability=_KEEP,
            )
        start = end + DAY


_KEEP = Ability.KEEP_VAULT

RECEIVE = Step[Mandate](
    "receive_paper", msg("Take paper into the vault"), _KEEP, _receive, forms.ReceiptForm, _check_receipt, place="vault"
)
COUNT = Step[Mandate](
    "count_vault",
    msg("Count the vault"),
    _KEEP,
    _count,
    forms.CountForm,
    _check_count,
    lambda mandate: mandate.papers.exists(),
    place="vault",
)
STEPS: list[Step[Paper]] = [
    Step("take_out", msg("Take it out"), _KEEP, _move(Status.OUT), forms.ReleaseForm, _check_move, at(Status.IN)),
    Step(
        "put_back",
        msg("Put it back"),
        _KEEP,
        _move(Status.IN),
        forms.ReturnForm,
        _check_move,
        at(Status.OUT, Status.LOST),
    ),
    Step(
        "lose",
        msg("Record its loss"),
        _KEEP,
        _move(Status.LOST),
        forms.DatedReasonForm,
        _check_move,
        at(Status.IN, Status.OUT),
    ),
    Step(
        "surrender",
        msg("Record its maturity"),
        _KEEP,
        _move(Status.MATURED),
        forms.DatedReasonForm,
        _check_move,
        at(Status.IN, Status.OUT, Status.LOST),
        intro=msg("Also for a paper that was redeemed early, or cancelled after its loss."),
    ),
]
