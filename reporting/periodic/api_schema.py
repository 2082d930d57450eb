"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from custody.api.shapes import EXCEL, HISTORY, PDF, Get, Post, Record, many, nullable, one_of, shape
from reporting.periodic.forms import RecognitionForm
from reporting.periodic.models import Issue, Report, Submission

ISSUE = Record(
    "Issue",
    "Papers that the custodian has issued",
    Issue,
    shape(
        "id:int number fund title opinion? standing issued_at:time maker checker sha256 pdf workbook?",
        certificate=shape("subject sha256"),
    ),
)
_SUBMISSION = Record(
    "Submission",
    "The manager's reports and notices",
    Submission,
    shape("id kind status received_on concluded_on published_on filed_on fund period? title:text", Submission),
    shape(
        "review_due:date? publication_due:date? problems[] warning? audit_report?",
        checks=nullable(many(shape("table line column label ours:dec? theirs:dec? verdict"))),
        versions=many(shape("number:int received_on:date text? workbook?")),
        queries=many(shape("id:int text asked_at:time answer answered_at:time?")),
        issued=many(ISSUE.listed),
    ),
)
_REPORT = Record(
    "Report",
    "The custodian's own reports",
    Report,
    shape("id kind period status first_issued_on fund", Report),
    shape("content:object? open_matters[]? problems[]", issued=many(ISSUE.listed), history=HISTORY),
)
_RECOGNISED = shape("is_issued:bool document:int? warnings[]", issue=nullable(ISSUE.listed))

ROUTES = {
    "api_report_draft": [
        Get("The draft of a custodian's report", PDF + EXCEL, path={"suffix": one_of(["pdf", "xlsx"])})
    ],
    "api_submission_draft": [Get("The draft of a review's confirmation", PDF)],
    "api_report_template": [Get("The workbook for a period's figures", EXCEL)],
    "api_recognise": [Post("Whether a PDF was issued here", RecognitionForm, {200: _RECOGNISED})],
}
RECORDS = {"submissions": _SUBMISSION, "reports": _REPORT, "issued": ISSUE}
VARYING = {"reports.issue": "opinion reason correction"}
