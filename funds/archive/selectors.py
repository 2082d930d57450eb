"""Who sees which document."""

from collections.abc import Callable, Iterable

from django.db.models import Exists, Func, OuterRef, Q, QuerySet, TextField, Value
from django.db.models.functions import Replace

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import Message
from custody.core.text import fold
from funds.archive.categories import REGISTER
from funds.archive.models import Audience, Document, Wording
from funds.registry.selectors import party_to

#: Each gives what a reader of a document should be warned of.
remarks: list[Callable[[Document], Iterable[Message]]] = []


def visible_documents(user: User) -> QuerySet[Document]:
    found = Document.objects.filter(party_to(user), Q() if user.is_custodian else Q(audience=Audience.BOTH))
    if not user.can(Ability.READ_TRAIL):
        found = found.exclude(audience=Audience.RESTRICTED)
    if not user.can(Ability.READ_REGISTERS):
        found = found.exclude(category=REGISTER)
    return found.select_related("mandate__fund", "mandate__organisation")


def opens_freely(document: Document) -> bool:
    """A register's file holds ID numbers. It leaves only from the register's own page, for a stated purpose."""
    return document.category != REGISTER and not document.disposal_id


def search(documents: QuerySet[Document], text: str) -> QuerySet[Document]:
    """Every word must stand in the title or in some version's text. Chinese has no spaces, so any part matches."""
    half_width = Func("title", template="normalize(%(expressions)s, NFKC)", output_field=TextField())
    documents = documents.alias(folded=Replace(half_width, Value(" "), output_field=TextField()))
    for word in map(fold, text.split()[:10]):
        worded = Wording.objects.filter(version__document=OuterRef("pk"), text__contains=word)
        documents = documents.filter(Q(folded__icontains=word) | Exists(worded))
    return documents
