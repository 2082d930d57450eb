"""The addresses of `reporting.periodic` and of the calendar's views, and the things that they name."""

from reporting.periodic import reports
from tests.reporting.periodic.desk import Desk
from tests.who import APPLICANTS, CUSTODIAN, OFFICER, READERS, STAFF, Rule

REVIEWER, SENDERS = {"custodian reporting"}, {"manager fund_accountant", "manager compliance"}
BOTH = CUSTODIAN | SENDERS | APPLICANTS

RULES = {
    "today": Rule(STAFF),
    "duty_month": Rule(READERS),
    "subscription": Rule(READERS, READERS),
    "api_today": Rule(READERS),
    "api_notices": Rule(READERS),
    "api_duty_feed": Rule(READERS),
    "reports": Rule(BOTH),
    "own_reports": Rule(CUSTODIAN),
    "issued": Rule(BOTH),
    "recognise": Rule(BOTH, BOTH),
    "api_recognise": Rule(set(), BOTH),
    "fund_reports": Rule(BOTH, arguments="code"),
    "submission": Rule(BOTH, arguments="submission"),
    "report": Rule(CUSTODIAN, arguments="report"),
    **{
        f"{prefix}{name}": rule
        for prefix in ("", "api_")
        for name, rule in {
            "report_template": Rule(BOTH, arguments="code"),
            "submission_draft": Rule(CUSTODIAN, arguments="submission"),
            "report_draft": Rule(CUSTODIAN, arguments="report pdf"),
        }.items()
    },
}
WORKFLOWS = {
    "funds": (READERS, "code", {"waive_backlog": OFFICER, "submit_report submit_disclosure": SENDERS}),
    "submissions": (
        BOTH,
        "submission",
        {"query confirm dissent record_filing": REVIEWER, "answer revise add_audit_report publish withdraw": SENDERS},
    ),
    "reports": (CUSTODIAN, "report", {"edit issue": REVIEWER}),
    "issued": (BOTH, "issued", {}),
}
FIXED_ARGUMENTS = {name: ["970001", "2024Q2"] for name in ("report_template", "api_report_template")}
#: The feed's address is its secret. `tests/funds/duties/test_feed.py` tries it.
PUBLIC = {"duty_feed"}


def furnish(house):
    desk = Desk(house)
    submission = desk.disclose()
    desk.review(submission, "confirm")
    reports.draft_ended(house.mandate.pk)
    report, issued = house.mandate.reports.first(), house.mandate.issues.get()
    return {"submission": submission, "report": report.pk, "pdf": "pdf", "issued": issued.pk}
