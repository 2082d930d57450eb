"""The table of holdings in bulk: writing, summing, comparing and proving it."""

import hashlib
from collections.abc import Iterable, Iterator
from decimal import Decimal
from selectors import EVENT_READ, EVENT_WRITE, DefaultSelector
from typing import Any, NamedTuple

from django.db import connection

from custody.core.text import fold
from custody.formats.registers import INDIVIDUAL, INSTITUTION, Batch
from funds.holders.figures import Figures, Group, Stake
from funds.holders.secrecy import HolderKeys, Seal, keep_keys

COLUMNS = 'snapshot_id, "row", holder_key, name, account, id_type, sealed_id, holder_type, share_class, units'
#: Where the file gives no holder's type, these kinds of ID leave no doubt.
_TYPE_BY_ID = {
    INDIVIDUAL: ("身份证", "护照", "军官证", "士兵证", "户口", "通行证", "台胞证", "居住证", "警官证", "passport"),
    INSTITUTION: ("营业执照", "信用代码", "机构代码", "登记证书", "批文"),
}


def _rows(sql: str, *parameters: object) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)  # type: ignore[arg-type]
        return cursor.fetchall()


def next_number() -> int:
    """A snapshot's id, ahead of its row, which is written once and last."""
    return _rows("SELECT nextval(pg_get_serial_sequence('holders_snapshot', 'id'))")[0][0]


def _holder_types(batch: Batch) -> Iterable[str]:
    if all(batch.holder_type):
        return batch.holder_type
    implied = {
        kind: next((name for name, words in _TYPE_BY_ID.items() if any(word in fold(kind) for word in words)), "")
        for kind in set(batch.id_type)
    }
    return [stated or implied[kind] for stated, kind in zip(batch.holder_type, batch.id_type, strict=True)]


def _identities(batch: Batch) -> Iterable[str]:
    """Without an ID number an institution is known by its name. People share names, so their accounts stay apart."""
    if all(batch.id_number):
        return batch.id_number
    return (
        number or (f"name {fold(name)}" if name and (kind == INSTITUTION or not account) else f"account {account}")
        for number, name, kind, account in zip(
            batch.id_number, batch.holder, batch.holder_type, batch.account, strict=True
        )
    )


def copy_text(snapshot: int, batch: Batch, keys: HolderKeys, seal: Seal) -> bytes:
    """Exactly as PostgreSQL would write these rows back. A NUL, which no text holds, stands in for bytea's prefix."""
    batch = batch._replace(holder_type=list(_holder_types(batch)))
    columns = (batch.holder, batch.account, batch.id_type, seal.close(batch.row, batch.id_number), batch.holder_type)
    lines = [
        f"{snapshot}\t{row}\t\0{key}\t{name}\t{account}\t{id_type}\t\0{sealed}\t{kind}\t{share_class}\t{units}\n"
        for row, key, name, account, id_type, sealed, kind, share_class, units in zip(
            batch.row, keys.of(_identities(batch)), *columns, batch.share_class, batch.units, strict=True
        )
    ]
    return "".join(lines).encode().replace(b"\\", b"\\\\").replace(b"\0", b"\\\\x")


def _session(delivery: int) -> str:
    return f"register delivery {delivery}"


def announce(delivery: int) -> None:
    """Names this transaction's session, so that others can follow a COPY whose rows they cannot yet see."""
    _rows("SELECT set_config('application_name', %s, true)", _session(delivery))


def rows_written_for(deliveries: Iterable[int]) -> dict[int, int]:
    """Without those whose load has not started. After a COPY it is the most there could be."""
    sessions = {_session(delivery): delivery for delivery in deliveries}
    found = _rows(
        """SELECT application_name,
                  coalesce(tuples_processed, CASE WHEN backend_xid IS NULL THEN 0 ELSE 2147483647 END)
           FROM pg_stat_activity activity LEFT JOIN pg_stat_progress_copy USING (pid)
           WHERE application_name = ANY(%s) AND activity.datname = current_database()""",
        list(sessions),
    )
    return {sessions[name]: written for name, written in found}


def _drain(session: Any) -> None:
    """libpq would otherwise queue, without limit, whatever the database has not yet taken."""
    with DefaultSelector() as selector:
        selector.register(session.socket, EVENT_READ | EVENT_WRITE)
        while session.flush():
            selector.select()
            session.consume_input()


def write(snapshot: int, mandate: int, salt: str, batches: Iterable[Batch]) -> str:
    """One COPY, so that the database stores a batch while the next is read. Gives the digest."""
    keep_keys(mandate, salt)
    keys, seal, hasher = HolderKeys(mandate), Seal(salt), hashlib.sha256()
    with connection.cursor() as cursor, cursor.copy(f"COPY holders_holding ({COLUMNS}) FROM STDIN") as copy:
        for batch in batches:
            hasher.update(text := copy_text(snapshot, batch, keys, seal))
            copy.write(text)
            _drain(cursor.connection.pgconn)
    return hasher.hexdigest()


def digest(snapshot: int) -> str:
    hasher = hashlib.sha256()
    query = f'COPY (SELECT {COLUMNS} FROM holders_holding WHERE snapshot_id = {snapshot:d} ORDER BY "row") TO STDOUT'
    with connection.cursor() as cursor, cursor.copy(query) as copy:
        for line in copy:
            hasher.update(line)
    return hasher.hexdigest()


def _room_to_group() -> None:
    """Fresh rows have no statistics, and the planner would fetch them one by one in the order of their keys."""
    _rows("SELECT set_config('work_mem', '32MB', true), set_config('enable_indexscan', 'off', true)")


def _as_before() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL work_mem TO DEFAULT; SET LOCAL enable_indexscan TO DEFAULT")


def summarise(snapshot: int) -> Figures:
    _room_to_group()
    classes = _rows(
        """SELECT share_class, sum(units), count(*), bool_and(name <> ''), count(*) FILTER (WHERE sealed_id <> '')
           FROM holders_holding WHERE snapshot_id = %s GROUP BY 1 ORDER BY 1""",
        snapshot,
    )
    found = _rows(
        """WITH holder AS MATERIALIZED (
               SELECT min("row") AS first, count(*) AS accounts, sum(units) AS units,
                      max(holder_type COLLATE "C") AS type
               FROM holders_holding WHERE snapshot_id = %s AND units > 0 GROUP BY holder_key
           )
           SELECT type, NULL, count(*), sum(units) FROM holder GROUP BY type
           UNION ALL (SELECT NULL, first, accounts, units FROM holder ORDER BY units DESC, first LIMIT 10)""",
        snapshot,
    )
    _as_before()
    stakes = [Stake(*stake) for kind, *stake in found if kind is None]
    return Figures(
        accounts=sum(each[2] for each in classes),
        has_names=all(each[3] for each in classes),
        identified=sum(each[4] for each in classes),
        by_class={name: units for name, units, *_ in classes},
        by_type={kind: Group(holders, units) for kind, _, holders, units in found if kind is not None},
        top_ten=sorted(stakes, key=lambda stake: (-stake.units, stake.row)),
    )


class Move(NamedTuple):
    name: str
    before: Decimal
    after: Decimal


class Changes(NamedTuple):
    #: For `joined`, `left`, `increased`, `decreased` and `unchanged`: how many holders, and the change in their units.
    groups: dict[str, Group]
    largest: list[Move]


def compare(earlier: int, later: int, most: int = 50) -> Changes:
    found = _rows(
        """WITH holder AS MATERIALIZED (
               SELECT coalesce(nullif(max(name COLLATE "C"), ''), min(account COLLATE "C")) AS name,
                      coalesce(sum(units) FILTER (WHERE snapshot_id = %s), 0.00) AS before,
                      coalesce(sum(units) FILTER (WHERE snapshot_id = %s), 0.00) AS after
               FROM holders_holding WHERE snapshot_id IN (%s, %s) AND units > 0 GROUP BY holder_key
           )
           SELECT true, CASE WHEN before = 0 THEN 'joined' WHEN after = 0 THEN 'left' WHEN after > before
                      THEN 'increased' WHEN after < before THEN 'decreased' ELSE 'unchanged' END COLLATE "C",
                  count(*), sum(after - before) FROM holder GROUP BY 2
           UNION ALL (SELECT false, name, before, after FROM holder WHERE after <> before
                      ORDER BY abs(after - before) DESC, name LIMIT %s)""",
        *(earlier, later) * 2,
        most,
    )
    moves = [Move(*move) for is_group, *move in found if not is_group]
    return Changes(
        {name: Group(int(count), units) for is_group, name, count, units in found if is_group},
        sorted(moves, key=lambda move: (-abs(move.after - move.before), move.name)),
    )


def erase(snapshot: int) -> int:
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM holders_holding WHERE snapshot_id = %s", [snapshot])
        return cursor.rowcount


def snapshots_present() -> Iterator[int]:
    """By skipping along the index, not by reading every row."""
    number = -1
    while number := _rows("SELECT min(snapshot_id) FROM holders_holding WHERE snapshot_id > %s", number)[0][0]:
        yield number
