"""Replacing the manager or the custodian: the nomination, an interim party, the agreed assets, handover and audit."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from accounts.books import selectors as books
from custody.access.models import User
from custody.access.roles import Ability, Side
from custody.access.services import find_organisation
from custody.core.dates import DAY, require_order
from custody.core.messages import Message, Refusal, msg, refuse_any
from custody.core.text import fold
from custody.workflows.forms import ReasonForm
from custody.workflows.steps import Act, Facts, Step, at
from funds.archive import documents
from funds.archive import services as archive
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate
from reporting.succession import forms, handover, selectors
from reporting.succession.models import SIDES, Change
from reporting.succession.obligations import PLACE
from reporting.succession.rules import votes
from reporting.succession.workflows import base

HOLDERS_ONLY = msg("When both parties are replaced, only holders of 10% or more may nominate.")
_UNSTATED = dict.fromkeys(("stated", "statement", "successor_agreed", "manager_agreed"))
_PAPER = "succession_paper"


class Changes(base.Matters[Change]):
    name, model = "changes", Change
    fields = ("side", "reason", "arose", "elect_by", "nominee", "interim", "successor", "handover_on", "audited_on")
    filters = {"fund": "mandate__fund__code", "side": "side"}

    def visible(self, user: User) -> QuerySet[Change]:
        return selectors.visible_changes(user)

    def search(self, user: User, text: str) -> QuerySet[Change]:
        return self.visible(user).select_related("stated")

    def lock(self, target: Change) -> None:
        """A new custodian learns of securities, which is a change to its market data."""
        if target.side == Side.CUSTODIAN and target.stated_id and (successor := selectors.successor_of(target)):
            for custodian in sorted({successor.pk, target.mandate.organisation_id}):
                registry.lock(custodian, market=custodian == successor.pk)
        super().lock(target)

    def scope(self, user: User, target: Change) -> str:
        if not selectors.is_party(user, target):
            return user.employer.scope
        return target.mandate.scope if user.is_custodian else target.manager.scope

    def admits(self, user: User, step: Step[Change], target: Change) -> bool:
        """A successor only agrees the assets. No step here ends with a period: the audit comes after it."""
        is_theirs = selectors.is_party(user, target) or step.name == "agree"
        return is_theirs and user.can(step.ability) and step.by(user, target)

    def data(self, user: User, target: Change) -> dict[str, Any]:
        totals = (
            selectors.totals(target.stated.state)._asdict() | {"date": target.stated.date} if target.stated else None
        )
        more = {"outgoing": target.outgoing.organisation.name, "meeting": target.meeting_id, "assets": totals}
        return super().data(user, target) | more


CHANGES = Changes()


def _clause(mandate: Mandate) -> str:
    return funds.terms_today(mandate).replacement.cited


def require_a_tenth(mandate: Mandate, held: Decimal | None, day: date, clause: str) -> None:
    """Of the units at the last close before the day, whose own close may not have come."""
    if held is None:
        raise Refusal(msg("Give the units that those holders have."))
    units = selectors.units_on(mandate, max(day - DAY, mandate.fund.effective))
    if held > units or not votes.reaches(held, units, votes.NOMINATING_SHARE):
        reason = msg(
            "Holders need from 10% to all of the {units} units in issue, and have {held}.", units=units, held=held
        )
        raise Refusal(votes.under(clause, reason))


def _check_beginning(act: Act[Mandate]) -> Facts:
    mandate = act.target
    outgoing = mandate if act["side"] == Side.CUSTODIAN else selectors.latest_manager(mandate)
    if mandate.changes.filter(outcome="", side=act["side"]).exists():
        raise Refusal(msg("That party is already being replaced."))
    require_order(outgoing.start, act["day"])
    return [(SIDES[act["side"]], outgoing.organisation.name)]


def _begin(act: Act[Mandate]) -> Change:
    parties = {"mandate": act.target, "manager": selectors.latest_manager(act.target)}
    change = Change.objects.create(**parties, side=act["side"], reason=act["reason"], arose=act["day"])
    base.file(act, change, _PAPER)
    base.update(act, change, msg("the holders must elect a successor by {day}.", day=change.elect_by))
    return change


def _check_candidate(act: Act[Change], *, may_stay: bool = False) -> Facts:
    change, name = act.target, fold(act["name"])
    require_order(change.arose, act["day"])
    stays = change.manager if change.side == Side.CUSTODIAN else change.mandate
    if name == fold(stays.organisation.name):
        raise Refusal(votes.under("《证券投资基金法》第三十五条", msg("One company cannot be manager and custodian.")))
    if name == fold(change.outgoing.organisation.name) and not may_stay:
        raise Refusal(msg("That is the party which is being replaced."))
    if len(name) > 200:
        raise Refusal(msg("The text is longer than {length} characters.", length=200))
    known = find_organisation(change.side, act["name"])
    return [(msg("It is known to this installation"), msg("Yes") if known else msg("No"))]


def _check_nomination(act: Act[Change]) -> Facts:
    change, clause = act.target, _clause(act.target.mandate)
    if act["nominator"] == "holders":
        require_a_tenth(change.mandate, act["units"], act["day"], clause)
    elif act["nominator"] == change.side:
        raise Refusal(votes.under(clause, msg("The other party nominates, or holders of 10% or more.")))
    elif change.mandate.changes.filter(outcome="").count() > 1:
        raise Refusal(votes.under(clause, HOLDERS_ONLY))
    if act["day"] > change.elect_by:
        raise Refusal(votes.under(clause, msg("The holders must decide by {day}.", day=change.elect_by)))
    return _check_candidate(act, may_stay=bool(change.follows_id))


def _nominate(act: Act[Change]) -> None:
    base.file(act, act.target, _PAPER)
    facts = {"nominee": act["name"], "nominator": act["nominator"], "nominated_on": act["day"]}
    base.update(act, act.target, msg("{name} has been nominated.", name=act["name"]), **facts)


def settle_on(act: Act[Any], change: Change, name: str) -> None:
    """Whatever was arranged with another successor is dropped."""
    news = msg("{name} is to take over.", name=name)
    if fold(name) == fold(change.outgoing.organisation.name):
        base.update(act, change, Change.STATUSES["retained"], outcome="retained", successor=name, **_UNSTATED)
    elif fold(name) == change.successor_key:
        base.update(act, change, news)
    else:
        base.update(act, change, news, successor=name, successor_key=fold(name), handover_on=None, **_UNSTATED)
        _tell_successor(act, change, news)


def _tell_successor(act: Act[Any], change: Change, news: Message) -> None:
    if successor := selectors.successor_of(change):
        base.tell(act, change, news, [successor.scope], Ability.REPRESENT)


def _appoint_interim(act: Act[Change]) -> None:
    base.file(act, act.target, _PAPER)
    act.target.interim = act["name"]
    settle_on(act, act.target, act["name"])


def _check_date(act: Act[Change]) -> None:
    change, day = act.target, act["day"]
    chosen = change.meeting and not change.is_to_interim and change.meeting.in_force_on
    if day < (first := max(chosen or change.arose, change.outgoing.start + DAY, change.mandate.start)):
        raise Refusal(votes.under(_clause(change.mandate), msg("The handover cannot come before {day}.", day=first)))
    funds.calendar().require(day)
    if (closed := books.ever_closed_through(books.book_of(change.mandate))) >= day:
        raise Refusal(msg("Days through {day} are closed under the present parties.", day=closed))


def _fix_date(act: Act[Change]) -> None:
    news = msg("the handover is set for {day}.", day=act["day"])
    base.update(act, act.target, news, handover_on=act["day"], **_UNSTATED)
    _tell_successor(act, act.target, news)


def _check_statement(act: Act[Change]) -> Facts:
    day = handover.last_day(act.target)
    if day.pk == act.target.stated_id:
        raise Refusal(msg("These figures have already been stated."))
    return handover.figures(day)


def _state(act: Act[Change]) -> None:
    change, day = act.target, handover.last_day(act.target)
    table = archive.attach(act.actor, change.mandate.organisation, *handover.valuation_table(day))
    news = msg("the assets on {day} are there to be agreed.", day=day.date)
    base.update(act, change, news, **_UNSTATED | {"stated": day, "statement": base.file(act, change, _PAPER, table)})
    _tell_successor(act, change, news)


def _agreement_of(user: User, change: Change) -> str | None:
    """The field that this user's side is to fill."""
    if user.employer.side == change.side:
        return "successor_agreed" if fold(user.employer.name) == change.successor_key else None
    return "manager_agreed" if user.organisation_id == change.manager.organisation_id else None


def _check_agreement(act: Act[Change]) -> Facts:
    change, day = act.target, handover.stated_day(act.target)
    if getattr(change, _agreement_of(act.maker, change) or ""):
        raise Refusal(msg("Your side has already agreed these figures."))
    differences = (
        msg("{name}: you have {theirs}, and the custodian {ours}.", name=label, theirs=act[name], ours=ours)
        for (name, ours), label in zip(selectors.totals(day.state)._asdict().items(), handover.TOTALS, strict=True)
        if act[name] != ours
    )
    refuse_any(votes.under(_clause(change.mandate), each) for each in differences)
    return [(msg("Valuation date"), day.date), (msg("The successor's first day"), change.handover_on)]


def _agree(act: Act[Change]) -> None:
    field, news = _agreement_of(act.maker, act.target), msg("{name} agrees the assets.", name=act.maker.employer.name)
    assert field
    base.update(act, act.target, news, **{field: act.approval})


def _hand_over(act: Act[Change]) -> None:
    change = act.target
    base.file(act, change, _PAPER)
    handover.carry_out(act.actor, change)
    news = msg("{name} takes over from {day}.", name=change.successor, day=change.handover_on)
    base.update(act, change, news)
    _tell_successor(act, change, news)


def _check_withdrawal(act: Act[Change]) -> None:
    if act.target.reason in ("disqualified", "dissolved") or act.target.follows_id:
        reason = msg("A party whose duties have ended by law must be replaced, or the fund must end.")
        raise Refusal(votes.under(_clause(act.target.mandate), reason))


def _rename(act: Act[Mandate]) -> None:
    documents.file(act.maker, act.target, _PAPER, act["file"])
    registry.rename(act.actor, act.target, act["name"])
    news = msg("{code} is now called {name}.", code=act.target.fund.code, name=act["name"])
    duties.tell_other_side(act.actor, act.target, f"name:{act.target.pk}", news, act.target.url(PLACE))


def _has_changed_manager(mandate: Mandate) -> bool:
    return mandate.fund.mandates.filter(side=Side.MANAGER).count() > 1


def _is_open(change: Change) -> bool:
    return not change.outcome and not change.mandate.has_ended


_EITHER, _CUSTODIAN = Ability.REPRESENT, Ability.MANAGE_FUNDS

FUND_STEPS: list[Step[Mandate]] = [
    Step(
        "begin_change",
        msg("Begin a change of party"),
        _EITHER,
        _begin,
        forms.ChangeForm,
        _check_beginning,
        base.is_running,
        intro=msg("The party goes on with its work, and keeps its access, until a successor takes over."),
        place=PLACE,
    ),
    Step(
        "rename",
        msg("Rename the fund"),
        _CUSTODIAN,
        _rename,
        forms.RenamingForm,
        when=lambda mandate: base.is_running(mandate) and _has_changed_manager(mandate),
        intro=msg("After a change of manager, to drop the former manager's name."),
        place=PLACE,
    ),
]
STEPS: list[Step[Change]] = [
    Step(
        "nominate",
        msg("Nominate a successor"),
        _EITHER,
        _nominate,
        forms.NominationForm,
        _check_nomination,
        lambda change: _is_open(change) and not change.meeting_id,
    ),
    Step(
        "appoint_interim",
        msg("Record an interim party"),
        _EITHER,
        _appoint_interim,
        forms.InterimForm,
        _check_candidate,
        lambda change: _is_open(change) and (change.is_to_interim or not change.successor),
    ),
    Step(
        "fix_date",
        msg("Fix the handover date"),
        _CUSTODIAN,
        _fix_date,
        forms.HandoverDateForm,
        _check_date,
        lambda change: _is_open(change) and change.successor,
        intro=msg("No day from then on is closed until the handover is complete."),
    ),
    Step(
        "state",
        msg("State the assets"),
        _CUSTODIAN,
        _state,
        check=_check_statement,
        when=at("dated", "stated"),
        intro=msg("The manager and the successor get the custodian's valuation table for the last day."),
    ),
    Step(
        "agree",
        msg("Agree the assets"),
        _EITHER,
        _agree,
        forms.TotalsForm,
        _check_agreement,
        at("stated"),
        intro=msg("Enter the totals that you have checked for yourself."),
        by=lambda user, change: bool(_agreement_of(user, change)),
    ),
    Step(
        "hand_over",
        msg("Complete the handover"),
        _CUSTODIAN,
        _hand_over,
        forms.HandoverForm,
        lambda act: handover.check(act.target),
        at("stated"),
        intro=msg("It cannot be undone. The outgoing party then only reads its own period's records."),
    ),
    Step(
        "audit",
        msg("Record the audit"),
        _EITHER,
        base.recording(msg("the audit has been announced and filed."), _PAPER, "audited_on"),
        forms.ChangeAuditForm,
        lambda act: require_order(act.target.handover_on or date.max, act["day"]),
        at("handed_over"),
    ),
    Step(
        "withdraw",
        msg("Withdraw"),
        _CUSTODIAN,
        lambda act: base.update(act, act.target, Change.STATUSES["withdrawn"], outcome="withdrawn", successor_key=""),
        ReasonForm,
        _check_withdrawal,
        lambda change: _is_open(change) and not change.meeting_id,
    ),
]
