from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ArchiveConfig(AppConfig):
    name = "funds.archive"

    def ready(self) -> None:
        from custody.access import approvals
        from custody.access.roles import Ability
        from custody.audit import anchors
        from custody.portal import search
        from custody.portal.navigation import Group, Item, main
        from custody.runtime import jobs, keys, shelf, verification
        from custody.workflows import steps
        from funds.archive import clearing, copying, disposal, documents, queues, retention, services, watch, workflows
        from funds.archive.models import StoredFile
        from funds.archive.search import SOURCE
        from funds.archive.verification import note_leftovers, verify
        from funds.archive.views.requests import enclosed
        from funds.duties import calendar, work
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS

        verification.register("archive", verify)
        anchors.namers.append(watch.fund_of)
        shelf.plug_in(copying.Shelf())
        keys.wrapped_in.append(StoredFile)
        keys.before_retirement.append(note_leftovers)
        jobs.register(services.LOCK_JOB, retention.lock)
        jobs.register(disposal.JOB, disposal.carry_out)
        jobs.register(clearing.JOB, clearing.carry_out)
        jobs.register(documents.FOLLOW_JOB, documents.run_follow_job)
        jobs.register(watch.JOB, watch.run)
        calendar.register(documents.originals_owed)
        workflows.DOCUMENTS.add(*workflows.DOCUMENT_STEPS)
        clearing.ARCHIVES.add(clearing.DISPOSE)
        FUNDS.add(*workflows.FUND_STEPS)
        steps.undoers.append(services.erasing_if_refused)
        approvals.enclosures.append(enclosed)
        search.register(SOURCE)
        main.add(Item(45, _("Archive"), "documents", Ability.READ_FUNDS, group=Group.DATA))
        tabs.add(Item(80, _("Archive"), "fund_documents", Ability.READ_FUNDS))
        work.register(queues.queues)
