"""What staff do to breaks, to matches and to a fund's reconciliation. What makes a break go needs a second person."""

from collections.abc import Sequence
from typing import Any, TypeVar

from django.db.models import QuerySet

from accounts.reconciliation import breaks, forms, matches, selectors, services
from accounts.reconciliation.comparisons import COMPARISONS
from accounts.reconciliation.comparisons.base import Comparison
from accounts.reconciliation.models import Advice, Arrival, Break, Match, OfFeed, Setup
from accounts.reconciliation.rules.findings import KINDS
from accounts.reconciliation.rules.matching import OURS, THEIRS, Pairing, totals
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import business_today
from custody.core.messages import Refusal, msg
from custody.core.money import trimmed
from custody.workflows import history
from custody.workflows.forms import ReasonForm
from custody.workflows.steps import Act, Facts, Step, Workflow, at
from funds.registry import pages
from funds.registry.models import Mandate
from funds.terms.parts import joined

T = TypeVar("T", bound=OfFeed)
Status = Break.Status
PLACE = "fund_reconciliation"
_RECONCILE = Ability.RECONCILE


def frame(request: Any, record: OfFeed) -> None:
    if record.mandate:
        pages.enter(request, record.mandate, PLACE)


class _Records(Workflow[T]):
    ability = Ability.READ_BOOKS

    def lock(self, target: T) -> None:
        services.lock(target.party)

    def scope(self, user: User, target: T) -> str:
        return target.party.scope

    def frame(self, request: Any, target: T, place: str = "") -> None:
        frame(request, target)


class Breaks(_Records[Break]):
    name = "breaks"
    filters = {"fund": "mandate__fund__code", "source": "feed", "status": "status", "kind": "kind"}

    def caption(self, target: Break) -> object:
        return joined(str(target), target.what)

    def visible(self, user: User) -> QuerySet[Break]:
        return selectors.visible(user, Break).select_related("owner")

    def data(self, user: User, target: Break) -> dict[str, Any]:
        return self.listed(user, [target])[0]

    def listed(self, user: User, targets: Sequence[Break]) -> list[dict[str, Any]]:
        age = selectors.ages()
        return [selectors.break_data(target, age(target)) for target in targets]

    def details(self, user: User, target: Break) -> dict[str, Any]:
        sides = {"our_items": target.items[OURS], "their_items": target.items[THEIRS]}
        return sides | {"history": history.data(self.taken(target))}


class Matches(_Records[Match]):
    name, filters = "matches", {"fund": "mandate__fund__code", "source": "feed", "rule": "rule"}

    def caption(self, target: Match) -> object:
        return joined(str(target), target.get_rule_display(), str(target.last))

    def visible(self, user: User) -> QuerySet[Match]:
        return selectors.visible(user, Match)

    def data(self, user: User, target: Match) -> dict[str, Any]:
        names = ("id", "rule", "first", "last", "ours", "theirs", "is_void")
        own = {"fund": target.mandate and target.mandate.fund.code, "source": target.feed}
        return {name: getattr(target, name) for name in names} | own


BREAKS, MATCHES = Breaks(), Matches()


def _assign(act: Act[Break]) -> None:
    act.target.owner_id = act["owner"]
    act.target.save(update_fields=["owner"])


def _explain(act: Act[Break]) -> None:
    act.target.explanation = act["explanation"]
    act.target.save(update_fields=["explanation"])


def _comparison(act: Act[Break]) -> Comparison:
    return COMPARISONS[act.target.feed](services.scene_of(act.actor, act.target.party), act.target.feed)


def _together(act: Act[Break]) -> tuple[Sequence[Break], Pairing]:
    target, named = act.target, set(act["others"] or ()) - {act.target.pk}
    same = target.of_same_source
    chosen = [target, *same.filter(pk__in=named, status=Status.OPEN).order_by("pk")]
    if len(chosen) <= len(named) or not all(each.has_items for each in chosen):
        raise Refusal(msg("One of these breaks has closed since. Choose again."))
    ours, theirs = ([item for each in chosen for item in each.side(side)] for side in (OURS, THEIRS))
    return chosen, Pairing(Match.Rule.MANUAL, ours, theirs)


def _check_match(act: Act[Break]) -> Facts:
    """Items of one side alone may match, if they cancel out: a payment and its return."""
    pairing = _together(act)[1]
    if not matches.is_intact(_comparison(act), pairing[1:]):
        raise Refusal(msg("One of these items has been corrected since. Reconcile again first."))
    if len({item.subject for item in (*pairing.ours, *pairing.theirs)}) > 1:
        raise Refusal(msg("The items are of different securities, classes or markets."))
    for ours, theirs in zip(totals(pairing.ours), totals(pairing.theirs), strict=True):
        if ours != theirs:
            figures = {"ours": f"{trimmed(ours):,f}", "theirs": f"{trimmed(theirs):,f}"}
            raise Refusal(msg("Our side comes to {ours}, and theirs to {theirs}. A match must balance.", **figures))
    return [(msg("Source"), act.target.feed_title), (msg("Break"), forms.line(act.target))]


def _match(act: Act[Break]) -> None:
    (chosen, pairing), comparison = _together(act), _comparison(act)
    match = matches.build(comparison.own, pairing)
    match.approval = act.approval
    match.save()
    comparison.matched([match])
    Break.objects.filter(pk__in=[each.pk for each in chosen]).update(explanation=act["explanation"], match=match)
    breaks.close(chosen, Status.MATCHED, business_today())
    services.run(act.actor, act.target.party)


def _figures(act: Act[Break]) -> Facts:
    """The checker approves these, so a break that has grown since must be asked about again."""
    target = act.target
    figures = {msg("Our figure"): target.ours, msg("Their figure"): target.theirs}
    shown = [(label, f"{trimmed(value):,f}") for label, value in figures.items() if value is not None]
    return [(msg("Source"), target.feed_title), (KINDS[target.kind], target.what), *shown]


def _matched(act: Act[Match]) -> Facts:
    match = act.target
    items = ((msg("Our figure"), joined(item["date"], item["text"], item["amount"])) for item in match.ours)
    return [(msg("Fund"), match.mandate and match.mandate.fund.code), (msg("Source"), match.feed_title), *items]


def _accept(act: Act[Break]) -> None:
    _explain(act)
    breaks.close([act.target], Status.ACCEPTED, business_today())
    services.run(act.actor, act.target.party)


def _reopen(act: Act[Break]) -> None:
    """If what it excused has changed and is a break again already, that one stands for it."""
    target = act.target
    same = target.of_same_source
    if same.filter(key=target.key, status=Status.OPEN).exists():
        breaks.close([target], Status.CLEARED, business_today())
    else:
        same.filter(pk=target.pk).update(status=Status.OPEN, closed_on=None, escalated_on=None)
    services.run(act.actor, target.party)


def _undo(act: Act[Match]) -> None:
    Match.objects.filter(pk=act.target.pk).update(is_void=True, is_rejected=True)
    services.start_over(act.target.party)
    services.run(act.actor, act.target.party)


def _set_up(act: Act[Mandate]) -> None:
    fields = {name: act[name] for name in ("trades", "flows", "since", "escalate_after")}
    fields |= {"waived": act["waived"] or [], "owner_id": act["owner"]}
    Setup.objects.update_or_create(mandate=act.target, defaults=fields)
    services.run(act.actor, act.target)


def _check_withdrawal(act: Act[Mandate]) -> Facts:
    if (file := forms.withdrawable(act.target).filter(pk=act["file"]).first()) is None:
        raise Refusal(msg("The file has already been withdrawn."))
    rows = Advice.objects.current().filter(mandate=act.target, source=file)
    return [(msg("SHA-256"), file.stored.sha256), (msg("Rows that are taken back"), str(rows.count()))]


def _withdraw(act: Act[Mandate]) -> None:
    Advice.objects.current().filter(mandate=act.target, source=act["file"]).update(superseded=True)
    Arrival.objects.filter(mandate=act.target, file=act["file"]).update(is_withdrawn=True)
    services.start_over(act.target)
    services.run(act.actor, act.target)


def _is_effective(mandate: Mandate) -> bool:
    return mandate.fund.is_effective


_OPEN = at(Status.OPEN)
BREAK_STEPS: list[Step[Break]] = [
    Step("explain", msg("Explain it"), _RECONCILE, _explain, forms.ExplanationForm, when=_OPEN, four_eyes=False),
    Step("assign", msg("Change its owner"), _RECONCILE, _assign, forms.OwnerForm, when=_OPEN, four_eyes=False),
    Step(
        "match",
        msg("Match it by hand"),
        _RECONCILE,
        _match,
        forms.MatchForm,
        _check_match,
        lambda each: _OPEN(each) and each.has_items,
        intro=msg("Both sides must come to the same. A matched line of the bank's confirms its instruction."),
    ),
    Step(
        "accept",
        msg("Accept it as it stands"),
        _RECONCILE,
        _accept,
        forms.ExplanationForm,
        _figures,
        _OPEN,
        intro=msg("For a difference that will never close. If the books are wrong, correct them instead."),
    ),
    Step("reopen", msg("Open it again"), _RECONCILE, _reopen, ReasonForm, when=at(Status.ACCEPTED), four_eyes=False),
]
UNDO = Step[Match](
    "undo",
    msg("Undo the match"),
    _RECONCILE,
    _undo,
    ReasonForm,
    _matched,
    when=lambda match: not match.is_void,
    intro=msg("Its items become breaks. An instruction or a settlement that it confirmed stays confirmed."),
)
FUND_STEPS: list[Step[Mandate]] = [
    Step(
        "reconcile",
        msg("Reconcile now"),
        _RECONCILE,
        lambda act: services.run(act.actor, act.target),
        when=_is_effective,
        four_eyes=False,
        intro=msg("It also runs by itself: after each file and each closed day, and every hour."),
        place=PLACE,
    ),
    Step(
        "set_up_reconciliation",
        msg("Set up the reconciliation"),
        _RECONCILE,
        _set_up,
        forms.SetupForm,
        when=_is_effective,
        place=PLACE,
    ),
    Step(
        "withdraw_source",
        msg("Withdraw a source's file"),
        _RECONCILE,
        _withdraw,
        forms.WithdrawalForm,
        _check_withdrawal,
        lambda mandate: forms.withdrawable(mandate).exists(),
        intro=msg("For a file that was loaded by mistake. Trades or flows that were booked from it stay booked."),
        place=PLACE,
    ),
]
