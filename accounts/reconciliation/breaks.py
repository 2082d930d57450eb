"""Keeping the breaks of one source in step with what its comparison finds, and telling people of them."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache
from typing import Any

from django.urls import reverse

from accounts.reconciliation import matches, selectors
from accounts.reconciliation.comparisons.base import Comparison
from accounts.reconciliation.feeds import FEEDS
from accounts.reconciliation.models import Break, item_to_json
from accounts.reconciliation.rules.findings import ABSENT, Finding
from accounts.reconciliation.rules.matching import OURS, THEIRS
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import days
from custody.core.messages import msg
from funds.duties import services as duties
from funds.duties.models import Notice
from funds.registry import selectors as funds
from funds.registry.models import Mandate

Status = Break.Status
_FOUND = ("kind", "through", "message", "ours", "theirs", "items")


def accepted(comparison: Comparison) -> list[Break]:
    """One whose items have since been corrected has nothing left to excuse."""
    standing = []
    for each in Break.objects.filter(**comparison.own, status=Status.ACCEPTED):
        if matches.is_intact(comparison, (each.side(OURS), each.side(THEIRS))):
            standing.append(each)
        else:
            close([each], Status.CLEARED, comparison.scene.today)
    return standing


def excused_days(standing: Iterable[Break]) -> set[date]:
    return {day for each in standing if each.kind == ABSENT for day in days(each.date, each.through or each.date)}


def close(closing: Iterable[Break], status: str, day: date) -> None:
    Break.objects.filter(pk__in=[each.pk for each in closing]).update(status=status, closed_on=day)


def _fields(finding: Finding) -> dict[str, Any]:
    items = [list(map(item_to_json, side)) for side in finding.items]
    values = finding.kind, finding.through, finding.what.to_json(), finding.ours, finding.theirs, items
    return dict(zip(_FOUND, values, strict=True))


def update(comparison: Comparison, findings: Iterable[Finding], standing: Sequence[Break]) -> dict[str, list[int]]:
    """Gives the ids of those that were opened, that closed themselves and that were escalated."""
    today, excused = comparison.scene.today, {(each.key, each.difference) for each in standing if not each.has_items}
    gone = {each.key: each for each in Break.objects.filter(**comparison.own, status=Status.OPEN).order_by("pk")}
    opened, kept, changed = [], [], []
    for finding in findings:
        fields = _fields(finding)
        new = Break(**comparison.own, key=finding.key, date=finding.date, opened_on=today, **fields)
        if finding.kind != ABSENT and (new.key, new.difference) in excused:
            continue
        if (old := gone.pop(finding.key, None)) is None:
            opened.append(new)
            continue
        kept.append(old)
        if any(getattr(old, name) != value for name, value in fields.items()):
            vars(old).update(fields)
            changed.append(old)
    close(gone.values(), Status.CLEARED, today)
    Break.objects.bulk_update(changed, _FOUND, batch_size=500)
    Break.objects.bulk_create(opened, batch_size=2000)
    _find_owners(comparison, [*opened, *kept])
    escalated = _escalate(comparison, [*opened, *kept])
    _tell_of_new(comparison, opened)
    changes = {"opened": opened, "cleared": list(gone.values()), "escalated": escalated}
    return {name: [each.pk for each in found] for name, found in changes.items() if found}


def _find_owners(comparison: Comparison, unresolved: Sequence[Break]) -> None:
    """For a new break, and for one whose owner has left or lost the fund."""
    if not unresolved:
        return
    staff, role = selectors.reconcilers(comparison.scene.party), FEEDS[comparison.feed].role

    def rank(user: User) -> tuple[bool, bool]:
        return user.pk != comparison.scene.setup.owner_id, role not in user.roles

    able = {user.pk for user in staff}
    orphans = [each.pk for each in unresolved if each.owner_id not in able]
    Break.objects.filter(pk__in=orphans).update(owner=min(staff, key=rank, default=None))


def _topic(comparison: Comparison) -> str:
    return f"breaks:{comparison.scene.party.scope}:{comparison.feed}"


def _escalate(comparison: Comparison, unresolved: Sequence[Break]) -> list[Break]:
    """One alarm for a source, which stands while any of its breaks is old."""
    scene, topic = comparison.scene, _topic(comparison)
    limit = scene.setup.escalate_after
    is_old = cache(lambda day: scene.calendar.has_passed(limit, day, scene.today))
    old = [each for each in unresolved if each.escalated_on or is_old(each.date)]
    if not old:
        duties.clear_alarms(scene.actor, topic)
    if newly := [each for each in old if not each.escalated_on]:
        Break.objects.filter(pk__in=[each.pk for each in newly]).update(escalated_on=scene.today)
        news = msg(
            "{party}: {source} has breaks that are more than {count} working days old.",
            party=scene.party,
            source=FEEDS[comparison.feed].title,
            count=limit,
        )
        duties.clear_alarms(scene.actor, topic)
        occasion, link = str(Notice.objects.filter(topic=topic).count()), selectors.address(scene.party)
        duties.notify(
            scene.actor, [scene.party.scope], topic, occasion, news, link, alarm=True, ability=Ability.READ_BOOKS
        )
    return newly


def _tell_of_new(comparison: Comparison, opened: Sequence[Break]) -> None:
    """The manager hears only that its own file is missing. Breaks are the custodian's working notes."""
    if not opened:
        return
    scene, feed, topic = comparison.scene, FEEDS[comparison.feed], f"new-{_topic(comparison)}"
    party, occasion = scene.party, str(opened[0].pk)
    news = msg("{party}: {source} has {count} new breaks.", party=party, source=feed.title, count=len(opened))
    duties.notify(
        scene.actor, [party.scope], topic, occasion, news, selectors.address(party), ability=Ability.RECONCILE
    )
    for each in opened:
        if each.kind == ABSENT and feed.is_managers and isinstance(party, Mandate):
            news = msg("{party}, {source}: {what}", party=party, source=feed.title, what=each.what)
            scope, senders = funds.manager_on(party, each.date).scope, Ability.SEND_FILES
            link = f"{reverse('upload')}?fund={party.pk}"
            duties.notify(scene.actor, [scope], topic, str(each.pk), news, link, ability=senders, mail_to=[senders])
