"""Who sees which register, and what they are shown. Whoever shows it records the look."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import timedelta
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from custody.access.models import User
from custody.access.roles import Ability
from custody.formats.registers import mask
from funds.holders import checks, holdings
from funds.holders.figures import Figures
from funds.holders.models import Delivery, Holding, Snapshot, Unmasking
from funds.holders.secrecy import Seal, seals
from funds.registry.models import Mandate
from funds.registry.selectors import own_ids

UNMASKED_MINUTES = 15


def _own(user: User) -> Q:
    own = own_ids(user) if user.can(Ability.READ_REGISTERS) else []
    return Q(mandate__in=own) | Q(manager__in=own)


def visible_snapshots(user: User) -> QuerySet[Snapshot]:
    return Snapshot.objects.filter(_own(user)).select_related(
        "mandate__fund", "manager", "document", "stored", "sender"
    )


def visible_deliveries(user: User) -> QuerySet[Delivery]:
    return Delivery.objects.filter(_own(user)).select_related("mandate__fund")


def current(mandate: Mandate) -> QuerySet[Snapshot]:
    return mandate.registers.filter(is_superseded=False).select_related("document").order_by("date", "version")


def open_unmasking(user: User, snapshot: Snapshot) -> Unmasking | None:
    if not user.can(Ability.UNMASK) or snapshot.is_disposed:
        return None
    since = timezone.now() - timedelta(minutes=UNMASKED_MINUTES)
    return snapshot.unmaskings.filter(user=user, stated_at__gt=since).order_by("pk").last()


def percent_loaded(delivery: Delivery) -> int | None:
    """None while it waits for a worker."""
    return with_percent_loaded([delivery])[0][1]


def with_percent_loaded(deliveries: Collection[Delivery]) -> list[tuple[Delivery, int | None]]:
    loading = [each.pk for each in deliveries if each.status == "loading"]
    written = holdings.rows_written_for(loading) if loading else {}

    def percent(each: Delivery) -> int | None:
        if each.pk in written:
            return min(100 * written[each.pk] // max(each.accounts, 1), 99)
        return 100 if each.snapshot_id else None

    return [(each, percent(each)) for each in deliveries]


def snapshot_data(snapshot: Snapshot) -> dict[str, Any]:
    """As commands and the API give it."""
    return _snapshot_data(snapshot, checks.matches_books(snapshot))


def summaries(snapshots: Sequence[Snapshot]) -> list[dict[str, Any]]:
    """Each one's `snapshot_data` and `top_ten`, in as many queries for a page of them as for one."""
    matching = checks.matching(snapshots)
    return [
        _snapshot_data(each, matching[each]) | {"top_ten": largest}
        for each, largest in zip(snapshots, _top_tens(snapshots), strict=True)
    ]


def _snapshot_data(snapshot: Snapshot, matches_books: bool | None) -> dict[str, Any]:
    figures = snapshot.figures
    names = ("holders", "accounts", "units", "top_ten_percent", "has_names", "has_id_numbers", "has_few_holders")
    return {
        "id": snapshot.pk,
        "fund": snapshot.mandate.fund.code,
        **{name: getattr(snapshot, name) for name in ("date", "occasion", "version", "is_superseded", "is_disposed")},
        **{name: getattr(figures, name) for name in names},
        "matches_books": matches_books,
        "large_holders": sum(map(figures.is_large, figures.top_ten)),
        "classes": [{"class": name or None, "units": units} for name, units in sorted(figures.by_class.items())],
        "holder_types": [
            {"type": name or None, **group._asdict(), "percent": figures.percent(group.units)}
            for name, group in sorted(figures.by_type.items())
        ],
    }


def find_holdings(snapshot: Snapshot, text: str = "", beside: str = "") -> QuerySet[Holding]:
    """By a part of the name or the whole account, or all the accounts of the holder in the row `beside`."""
    found = snapshot.holdings.order_by("row")
    if beside.isascii() and beside.isdecimal():
        found = found.filter(holder_key__in=found.filter(row=int(beside[:9])).values("holder_key"))
    return found.filter(Q(name__icontains=text) | Q(account=text)) if (text := text.strip()) else found


def holding_data(snapshot: Snapshot, rows: Iterable[Holding], *, unmasked: bool = False) -> list[dict[str, Any]]:
    return _holding_data(Seal(snapshot.salt), rows, unmasked=unmasked)


def _holding_data(seal: Seal, rows: Iterable[Holding], *, unmasked: bool = False) -> list[dict[str, Any]]:
    names = ("name", "account", "id_type", "holder_type", "share_class")
    shown = str if unmasked else mask
    return [
        {"row": each.row, "units": each.units, "id_number": shown(seal.open(each.row, each.sealed_id)) or None}
        | {name: getattr(each, name) or None for name in names}
        for each in rows
    ]


def top_ten(snapshot: Snapshot) -> list[dict[str, Any]]:
    """Each with the particulars of the holder's first account. Empty after disposal."""
    return _top_tens([snapshot])[0]


def _top_tens(snapshots: Sequence[Snapshot]) -> list[list[dict[str, Any]]]:
    if not snapshots:
        return []
    wanted = (Q(snapshot=each, row__in=[stake.row for stake in each.figures.top_ten]) for each in snapshots)
    rows = defaultdict(list)
    for holding in Holding.objects.filter(Q(*wanted, _connector=Q.OR)):
        rows[holding.snapshot_id].append(holding)
    return [
        _with_stakes(each.figures, _holding_data(seal, rows[each.pk]))
        for each, seal in zip(snapshots, seals([each.salt for each in snapshots]), strict=True)
    ]


def _with_stakes(figures: Figures, accounts: list[dict[str, Any]]) -> list[dict[str, Any]]:
    first = {each["row"]: each | {"share_class": None} for each in accounts}
    return [
        first[stake.row]
        | stake._asdict()
        | {"percent": figures.percent(stake.units), "is_large": figures.is_large(stake)}
        for stake in figures.top_ten
        if stake.row in first
    ]


def are_comparable(one: Snapshot, other: Snapshot) -> bool:
    """Holders known by ID number in one and by account in the other would all seem to have left and joined."""
    bases = {(each.figures.has_names, each.figures.identified > 0) for each in (one, other)}
    return len(bases) == 1 and not one.is_disposed and not other.is_disposed
