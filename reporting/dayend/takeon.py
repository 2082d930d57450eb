"""Taking on a fund that is already running: by the operator at once, or in the portal under four eyes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from pydantic import TypeAdapter

from accounts.books import selectors as books
from accounts.books.services import create_book
from accounts.valuation import opening
from accounts.valuation.loaders import named_funds
from custody.access import approvals
from custody.access.actors import Actor, System, require
from custody.access.approvals import Action, Payload
from custody.access.models import Approval, User
from custody.access.previews import Preview
from custody.access.roles import Ability, Side
from custody.access.services import ensure_organisation
from custody.core.messages import Message, Problem, Refusal, msg
from custody.formats.valuation import ValuationTable
from custody.runtime import jobs
from funds.archive import services as archive
from funds.archive.models import StoredFile
from funds.duties import calendar
from funds.intake import services as intake
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.amendments import terms_facts
from funds.registry.models import Mandate
from funds.terms import Terms, answers
from reporting.supervision import services as limits

#: For terms that name no party, when none is given either.
UNNAMED = {Side.MANAGER: "未具名管理人", Side.CUSTODIAN: "未具名托管人"}
_LONGEST_NAME = 200

Upload = tuple[str, bytes]


@dataclass(frozen=True)
class Application:
    """An empty name is taken from the terms."""

    terms: Terms
    code: str
    effective: date
    name: str = ""
    manager: str = ""
    custodian: str = ""
    open_periods: Sequence[tuple[date, date]] = ()


def take_on(
    actor: Actor, application: Application, table: Upload | None = None
) -> tuple[Mandate, list[Problem | Message]]:
    """Whole or not at all. Gives the custodian's mandate, and what is worth knowing."""
    if isinstance(actor, User):
        raise Refusal(msg("Staff take a fund on with a second person's approval."))
    with transaction.atomic():
        return _take_on(actor, application, table)


def _take_on(actor: Actor, application: Application, upload: Upload | None) -> tuple[Mandate, list[Problem | Message]]:
    terms, code = application.terms, application.code.strip().upper()
    table = _read_opening(upload) if upload else None
    if table:
        terms = opening.with_classes(terms, table)
    name = application.name.strip() or terms.fund_name or (table and table.fund_name) or code
    manager_name = application.manager.strip() or terms.manager or UNNAMED[Side.MANAGER]
    custodian_name = application.custodian.strip() or terms.custodian or UNNAMED[Side.CUSTODIAN]
    for text in (name, manager_name, custodian_name):
        if len(text) > _LONGEST_NAME:
            raise Refusal(msg("The text is longer than {length} characters.", length=_LONGEST_NAME))
    custodian = ensure_organisation(actor, Side.CUSTODIAN, custodian_name)
    registry.lock(custodian.pk, market=True)
    manager = ensure_organisation(actor, Side.MANAGER, manager_name, is_sample=custodian.is_sample)
    mandate = registry.register_fund(actor, code, name, application.effective, custodian, manager, terms)
    for first, last in application.open_periods:
        registry.add_open_period(actor, mandate, first, last)
    book, notes = create_book(actor, mandate), list[Problem | Message](answers.questions(terms))
    if upload and table:
        if table.fund_name and not named_funds(table, [mandate]):
            notes.append(msg("The opening table calls the fund {name}.", name=table.fund_name))
        try:
            opening.open_book(actor, book, intake.keep(actor, custodian, *upload, table.kind, mandate), table)
        except Refusal as refusal:
            raise refusal.in_file(upload[0]) from None
        limits.day_closed(actor, books.days(book).get(), funds.calendar())
        notes += table.inconsistencies
    return mandate, notes


def _read_opening(upload: Upload) -> ValuationTable:
    try:
        return opening.read(upload[1])
    except Refusal as refusal:
        raise refusal.in_file(upload[0]) from None


_STORED = TypeAdapter(Application)


def _from_payload(actor: Actor, payload: Payload) -> tuple[Mandate, list[Problem | Message]]:
    upload = None
    if payload["opening"]:
        name, stored = payload["opening"]
        upload = name, archive.read(StoredFile.objects.get(pk=stored))
    return _take_on(actor, _STORED.validate_python(payload["application"]), upload)


@transaction.atomic
def _prepare(payload: Payload) -> Preview:
    """Tries the whole take-on and rolls it back, so the preview is what would really come of it."""
    mandate, notes = _from_payload(System.OPERATOR, payload)
    fund = mandate.fund
    facts: list[tuple[Message, object]] = [
        (msg("Manager"), funds.manager_on(mandate, fund.effective).organisation.name),
        (msg("Effective date"), fund.effective),
        *((msg("Open periods"), str(period)) for period in fund.open_periods.all()),
        *terms_facts(funds.latest_terms(mandate)),
    ]
    if day := books.days(books.book_of(mandate)).first():
        facts += [
            (msg("Opening balances"), [payload["opening"][0], day.date]),
            (msg("Net assets"), day.state.net_assets),
        ]
    facts += [(msg("Worth checking"), note.message if isinstance(note, Problem) else note) for note in notes]
    preview = Preview(msg("Take on {fund}", fund=fund), facts)
    transaction.set_rollback(True)
    return preview


def _perform(approval: Approval) -> None:
    mandate, _ = _from_payload(approval.approver, approval.payload)
    registry.grant(approval.approver, mandate.fund, [approval.maker, approval.approver])
    jobs.request(calendar.JOB, mandate.pk)


TAKE_ON = Action("fund.take_on", Ability.MANAGE_FUNDS, _prepare, _perform)


def request(maker: User, application: Application, table: Upload | None = None) -> Approval:
    """The custodian is the maker's own, whatever the terms say. Maker and checker get grants on the fund."""
    require(maker, Ability.MANAGE_FUNDS)
    payload = {
        "application": _STORED.dump_python(application, mode="json") | {"custodian": maker.employer.name},
        "opening": table and [table[0], archive.store(maker, maker.employer, table[1]).pk],
    }
    return approvals.request(maker, TAKE_ON, maker.employer.scope, application.code.strip().upper(), payload)
