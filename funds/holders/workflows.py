"""What staff do with registers."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import Refusal, msg
from custody.runtime import jobs
from custody.workflows.steps import Act, Facts, Step
from funds.holders import forms, loading, selectors, services, vetting
from funds.holders.models import Delivery, Snapshot
from funds.registry.models import Mandate
from funds.registry.selectors import manager_on
from funds.registry.workflows import FundRecords


class Registers(FundRecords[Snapshot]):
    name, tab, ability = "registers", "registers", Ability.READ_REGISTERS
    filters = {"fund": "mandate__fund__code", "date": "date", "occasion": "occasion"}

    def visible(self, user: User) -> QuerySet[Snapshot]:
        return selectors.visible_snapshots(user)

    def data(self, user: User, target: Snapshot) -> dict[str, Any]:
        return self.listed(user, [target])[0]

    def listed(self, user: User, targets: Sequence[Snapshot]) -> list[dict[str, Any]]:
        services.record_looks(user, targets, part="summary")
        return selectors.summaries(targets)


class Deliveries(FundRecords[Delivery]):
    name, tab, ability = "register-deliveries", "registers", Ability.READ_REGISTERS
    filters = {"fund": "mandate__fund__code", "approval": "approval"}

    def visible(self, user: User) -> QuerySet[Delivery]:
        return selectors.visible_deliveries(user)

    def data(self, user: User, target: Delivery) -> dict[str, Any]:
        return self.listed(user, [target])[0]

    def listed(self, user: User, targets: Sequence[Delivery]) -> list[dict[str, Any]]:
        return [
            {name: getattr(target, name) for name in ("id", "date", "name", "status")}
            | {
                "fund": target.mandate.fund.code,
                "approval": target.approval_id,
                "percent": percent,
                "register": target.snapshot_id,
                "problems": [problem.rendered() for problem in target.problems],
            }
            for target, percent in selectors.with_percent_loaded(targets)
        ]


def _check_sending(act: Act[Mandate]) -> Facts:
    mandate, day, reading = act.target, act["day"], vetting.Reading(**act["reading"])
    vetting.check_day(act.maker, mandate, day, act["occasion"])
    on_its_way = mandate.register_deliveries.filter(
        date=day, stored=act["file"].stored, snapshot=None, refusal__isnull=True
    )
    if loading.same_file(mandate, day, act["file"].sha256) or on_its_way.exists():
        raise Refusal(msg("This file has already been sent for {day}, so nothing changed.", day=day))
    return [
        (msg("Accounts in the file"), reading.accounts),
        (msg("Units"), reading.units),
        (msg("Has names"), msg("Yes") if reading.has_names else msg("No")),
        *((msg("Supersedes"), str(each)) for each in loading.superseded_by(mandate, day, reading.has_names)),
    ]


def _send(act: Act[Mandate]) -> None:
    assert act.approval
    delivery = Delivery.objects.create(
        mandate=act.target,
        manager=manager_on(act.target, act["day"]),
        date=act["day"],
        occasion=act["occasion"],
        stored_id=act["file"].stored,
        name=act["file"].name,
        accounts=act["reading"]["accounts"],
        approval=act.approval,
    )
    jobs.request(loading.JOB, delivery.pk)


def _unmask(act: Act[Snapshot]) -> str:
    services.unmask(act.maker, act.target, act["purpose"])
    return act.target.url("register_holders")


REGISTERS, DELIVERIES = Registers(), Deliveries()
UNMASK = Step[Snapshot](
    "unmask",
    msg("Unmask or export"),
    Ability.UNMASK,
    _unmask,
    forms.PurposeForm,
    when=lambda snapshot: not snapshot.is_disposed,
    four_eyes=False,
    intro=msg(
        "For {minutes} minutes you can see the ID numbers and fetch the file. Each look is recorded with your purpose.",
        minutes=selectors.UNMASKED_MINUTES,
    ),
)
FUND_STEPS: list[Step[Mandate]] = [
    Step(
        "send_register",
        msg("Send a register"),
        Ability.SEND_REGISTERS,
        _send,
        forms.SendingForm,
        _check_sending,
        shows_files=False,
        when=lambda mandate: mandate.fund.is_effective,
        intro=msg(
            "It is checked now, and loaded once a second person approves. A correction keeps the earlier version."
        ),
        place="registers",
    ),
    Step(
        "announce_record_date",
        msg("Announce a record date"),
        Ability.SEND_REGISTERS,
        lambda act: services.announce_record_date(act.actor, act.target, act["occasion"], act["day"]),
        forms.RecordDateForm,
        lambda act: services.check_record_date(act.target, act["occasion"], act["day"]),
        when=lambda mandate: mandate.fund.is_effective,
        intro=msg("Where the terms call for a register on this occasion, it is owed from that day."),
        place="registers",
    ),
    Step(
        "set_class_code",
        msg("Record a class code"),
        Ability.SEND_REGISTERS,
        lambda act: services.set_class_code(act.actor, act.target, act["code"], act["share_class"]),
        forms.ClassCodeForm,
        lambda act: services.check_class_code(act.target, act["code"], act["share_class"]),
        intro=msg(
            "Registrars give each class a fund code of its own. A file with a code that is not recorded is refused."
        ),
        place="registers",
    ),
]
