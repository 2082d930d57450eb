"""The NAV review confirmation (净值复核确认): drafted at any time, and issued once for each sign-off."""

from collections.abc import Iterator

from django.db import transaction
from django.db.models import F

from accounts.valuation import selectors
from accounts.valuation.models import Comparison, Review, SignOff
from accounts.valuation.rules.comparison import CAUSES, VERDICTS, ClassPair
from accounts.valuation.rules.statement import ClassFigures
from custody.access.actors import System
from custody.core.messages import Message, msg
from custody.runtime import pdf
from funds.archive import documents
from funds.archive import services as archive
from funds.archive.models import Document
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry import services as registry

JOB = "confirmation"
_MOST_BREAKS = 200  # more belong in Excel


def draft(review: Review) -> bytes:
    """Unsigned, and marked so."""
    return _render(review, review.comparison, None)


def _render(review: Review, comparison: Comparison | None, signed: SignOff | None) -> bytes:
    mandate = review.book.mandate
    terms = funds.terms_of(mandate)(review.date)
    context: dict[str, object] = {
        "is_sample": mandate.organisation.is_sample,
        "is_draft": signed is None,
        "fund": mandate.fund,
        "day": review.date,
        "custodian": mandate.organisation,
        "manager": funds.manager_on(mandate, review.date).organisation,
        "terms": terms,
        "published": "每万份基金已实现收益、7日年化收益率" if terms.money else "份额净值",
        "comparison": comparison,
        "signed": signed,
        "verdict": VERDICTS[comparison.verdict if comparison else review.verdict],
    }
    if comparison:
        explanations = signed.explanations if signed else selectors.explanations(comparison)
        breaks = [(CAUSES[b.cause], b, explanations.get(str(b.pk), "")) for b in comparison.breaks.all()]
        context |= {
            "classes": selectors.side_by_side(comparison).classes,
            "breaks": breaks[:_MOST_BREAKS],
            "more": len(breaks[_MOST_BREAKS:]),
        }
    else:
        assert review.day
        ours, nothing = selectors.our_statement(review.day), ClassFigures(None, None, None)
        context["classes"] = [ClassPair(name, figures, nothing) for name, figures in ours.classes.items()]
    return pdf.render("valuation/confirmation.html", context)


def issue(sign_off: int) -> None:
    """Archives the PDF and tells the manager. Running it again does nothing."""
    signed = SignOff.objects.select_related("comparison__review__book__mandate").get(pk=sign_off)
    if signed.confirmation_id:
        return
    review = signed.comparison.review
    content, mandate, actor = _render(review, signed.comparison, signed), review.book.mandate, System.SCHEDULER
    with transaction.atomic():
        registry.lock_fund(mandate)
        unissued = SignOff.objects.filter(pk=sign_off, confirmation=None)
        if not unissued.exists():
            return
        name, day = f"净值复核确认_{mandate.fund.code}_{review.date:%Y%m%d}", review.date
        stored = archive.attach(actor, mandate.organisation, f"{name}.pdf", content)
        unissued.update(confirmation=stored.stored)
        facts = {"title": name, "day": day, "period": str(day), "manager": funds.manager_on(mandate, day)}
        documents.file_or_replace(actor, mandate, "nav_confirmation", stored, str(day), **facts)
        registry.record(actor, "confirmation.issued", mandate, review.date, sign_off=sign_off, sha256=stored.sha256)
        if signed.outcome == SignOff.CONFIRMED:
            message = msg("{fund}: the custodian has confirmed the NAV for {day}.", fund=mandate, day=review.date)
        else:
            message = msg("{fund}: the custodian dissents from the NAV for {day}.", fund=mandate, day=review.date)
        scope = funds.manager_on(mandate, review.date).scope
        duties.notify(actor, [scope], review.topic, f"signed:{sign_off}", message, review.get_absolute_url())


def withdrawal(document: Document) -> Iterator[Message]:
    if document.category == "nav_confirmation":
        standing = SignOff.objects.filter(
            comparison__review__comparison=F("comparison"), confirmation__versions__document=document
        )
        if not standing.exists():
            yield msg(
                "This confirmation no longer stands: the day was reopened, or a new table came, after it was signed."
            )
