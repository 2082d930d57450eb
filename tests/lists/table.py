"""Which addresses are lists. A new address needs a line here.

Every grid of a list's page, its Excel file, and every array at the top of its JSON must be seen to grow. A new kind of
row needs only to be in the furnished house, or in `seeds.py`: `growth.py` multiplies whatever is stored.
"""

from typing import NamedTuple

from tests.url_rules import WORKFLOWS


class Listed(NamedTuple):
    #: Those of its lists that cannot grow with what is stored: their rows come from the code, from the terms, or from
    #: one stored value. The address's queries are still counted.
    fixed: tuple = ()
    query: str = ""
    #: For a list that is no grid: what stands once in each of its rows.
    marks: dict | None = None
    #: Whether it has more to work out once its period is closed, and so is first read after the later closes.
    waits: bool = False


def but(*fixed, **options):
    return Listed(fixed, **options)


def _each(names, listed=Listed()):  # noqa: B008
    return dict.fromkeys(names.split(), listed)


_SPAN = "first=2024-03-01&last=2025-03-31"

LISTS = {
    **_each(
        "board inbox inbox_clean jobs audit notices staff files applications today subscription duties fund_duties"
    ),
    **_each("securities prices corporate_actions exchange_rates facts"),
    **_each("fund navs valuation trial_balance journal entry trades flows placements vouchers reviews"),
    **_each("launch accounts vault paper documents fund_documents document retention unfiled registers"),
    **_each("register_holders money concentration allocations fund_measures measure fund_nav_errors nav_error"),
    **_each("supervision fund_cases case lists name_list consent reconciliation pool_source fund_source"),
    **_each("instructions fund_instructions authorisations authorisation shortfall fees deposits"),
    **_each("reconciliation_break reconciliation_match reports own_reports issued fund_reports submission"),
    **_each("fund_distributions fund_events fund_papers change meeting liquidation"),
    **_each("api_approvals api_notices api_today api_files api_file api_navs api_review api_terms api_checklist"),
    **_each("api_exports api_holds api_disposals api_disposable api_unfiled api_unfiled_disposals api_vault_counts"),
    **_each("api_register_arrangements api_register_holders api_limits api_payees api_fees api_deposits"),
    **_each("api_source_rows api_standing api_reviews api_review_comments api_webhook_deliveries webhooks"),
    **_each("market_row line_source book_row reconciliation_row", but("As it stands in the file")),
    **_each("fund_reconciliation pool_reconciliation", but("Sources")),
    **_each("terms application", but("Terms")),
    "duty_month": Listed(query="month=2024-10", marks={"duties": 'class="duty '}),
    "api_duty_feed": Listed(marks={"events": "BEGIN:VEVENT"}),
    "register_deliveries": Listed(marks={"loading": "名册.csv"}),
    "upload": Listed(marks={"funds": "<option"}),
    **_each("staff_new staff_member", Listed(marks={"funds": 'name="funds"'})),
    "search": Listed(query="q=970"),
    "review": but("Classes", marks={"comments": "border-bottom pb-2"}),
    "approval": but("Dissent from the NAV"),
    "api_approval": but("facts", "headings", "rows", "warnings"),
    "file": but("The first rows"),
    "api_launch": but("obstacles"),
    "api_me": but("roles"),
    "account": but(),
    "register": but("Units by class", "The ten largest holders", "Institutions and individuals"),
    "register_changes": but("Holders", "The largest changes"),
    "api_register_changes": but("largest"),
    "allocation": but("Classes", "Accounts off by more than a fen"),
    "limits": but("Limits", "Excel"),
    "limit": but("Share of bonds", "Excel"),
    "report": Listed(waits=True),
    "rulebook": but("Limits in force", "The law's limits", "Excel"),
    "api_rulebook": but("agreed", "law", "manual"),
    **_each("instruction instructions.check", but("Checks")),
    "settlement": but("Reserve and margin", "Cash forecast", query=_SPAN),
    "api_settlement": but("minimums", "forecast", query=_SPAN),
    "api_sources": but("sources"),
    "distribution": but("Each class", "The plan against the terms", waits=True),
    "paper_delivery": but("Papers"),
    "new_measure": but(""),
}
#: Pages whose grids are the panels of one record or form, and are not sorted, narrowed or saved.
PANELS = {
    *_each("subscription fund entry paper document retention measure nav_error case consent authorisation shortfall"),
    *_each("reconciliation_break reconciliation_match report change meeting liquidation market_row line_source"),
    *_each("book_row reconciliation_row terms application duty_month register_deliveries upload staff_new search"),
    *_each("staff_member review approval file account register register_changes allocation instruction launch"),
    *_each("instructions.check distribution paper_delivery new_measure"),
    "submission",  # its figures are a list once there is a workbook, and the furnished one has none
    "register_holders",  # personal data, which leaves only as the original file and for a stated purpose
}
#: They keep their own order, and all their rows.
STATEMENTS = {"valuation", "trial_balance"}
#: They need no words for being empty: each always has a row, or says why not.
NEVER_EMPTY = {"staff", "accounts", "limit", "limits"}
#: Beside the steps that are open, which every record has.
_FIXED_IN_RECORDS = {
    "organisations": "custodians",
    "accounts": "missing_papers",
    "registers": "classes holder_types top_ten",
    "register-deliveries": "problems",
    "allocations": "totals wrong",
    "instructions": "checks pays",
    "submissions": "problems",
    "reports": "problems open_matters",
    "distributions": "classes checks problems",
    "liquidations": "to_pay",
    "paper-deliveries": "documents",
}
#: Asked for like the lists, to see that they show no grid and answer with no JSON list.
NOT_LISTS = {
    *_each("token take_on dayend reopen new_voucher cancel_voucher explain mapping what_if recognise"),
    *_each("file_template file_original api_file_original approval_file api_approval_file terms_file api_terms_file"),
    *_each("draft_confirmation confirmation enclosure api_enclosure document_file api_document_file document_page"),
    *_each("unfiled_certificate api_unfiled_certificate register_template register_file case_draft"),
    *_each("instructions_template instruction_print api_instruction_print authorisation_paper api_authorisation_paper"),
    *_each("report_template api_report_template submission_draft api_submission_draft report_draft api_report_draft"),
    *_each("change_statement api_change_statement staff_unlock staff_reset_factor staff_leave file_hand_on"),
}

for name, (_, key, steps) in WORKFLOWS.items():
    # The list of a user's own organisation has that one row.
    LISTS[f"api.{name}"] = but("results") if key in ("manager", "custodian") else Listed()
    waits = name in ("reports", "distributions")
    LISTS[f"api.{name}.record"] = but("actions", *_FIXED_IN_RECORDS.get(name, "").split(), waits=waits)
    NOT_LISTS |= {f"{name}.{step}" for names, takers in steps.items() if takers for step in names.split()}
NOT_LISTS.remove("instructions.check")
