"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from custody.access.models import Organisation
from custody.api.shapes import ANY_FILE, HISTORY, PDF, Get, Record, many, paged, shape
from funds.archive.models import Document

DOCUMENT = Record(
    "Document",
    "Documents",
    Document,
    shape(
        "id category period title date audience original_received_on fund retain_until:date? disposed:bool",
        Document,
        versions=many(shape("number:int name size:int sha256 url?")),
    ),
    shape(history=HISTORY, sometimes="history"),
)
_DECIDED = "id:int approval:int approved_at:time maker checker"
_HOLD = shape("id:int reason placed_at:time document:int? placed_by in_force:bool release:int?")
_UPLOAD = shape("id:int sha256 size:int received_on:date retain_until:date approval:int?")
_ZIP = ("application/zip",)

ROUTES = {
    "api_approval_file": [Get("A file that an undecided request brings", ANY_FILE)],
    "api_document_file": [Get("The bytes of a document's version", ANY_FILE)],
    "api_export": [Get("The caller's latest approved export", _ZIP)],
    "api_numbered_export": [Get("An approved export", _ZIP)],
    "api_exports": [paged("A fund's exports", shape(f"{_DECIDED} purpose url?"))],
    "api_holds": [paged("A fund's legal holds", _HOLD)],
    "api_disposals": [paged("A fund's disposals", shape(f"{_DECIDED} reason documents:int[] certificate:int?"))],
    "api_disposable": [paged("Documents that may be disposed of", shape("id:int title retain_until:date"))],
    "api_unfiled": [paged("Uploads that no record points at", _UPLOAD)],
    "api_unfiled_disposals": [
        paged("Disposals of unfiled uploads", shape(f"{_DECIDED} reason uploads:int[] certificate?"))
    ],
    "api_unfiled_certificate": [Get("A disposal's certificate", PDF)],
}
RECORDS = {
    "documents": DOCUMENT,
    "archives": Record("Archive", "The custodian's archive", Organisation, shape("id:int name")),
}
VARYING = {"funds.file_document": "audience"}
