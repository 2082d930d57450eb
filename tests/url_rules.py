"""Who may GET and POST each URL, written out apart from the product's own table of roles."""

from tests.areas import AREAS
from tests.who import (
    ACCOUNTANT,
    ADMINISTRATORS,
    APPLICANTS,
    APPLICATION_READERS,
    ARCHIVIST,
    ASKERS,
    COMMENTERS,
    CUSTODIAN,
    FILERS,
    INSPECTORS,
    NOBODY,
    OFFICER,
    READERS,
    REGISTER_READERS,
    REGISTRARS,
    SENDERS,
    STAFF,
    VAULT,
    Rule,
)

RULES = {
    "board": Rule(STAFF, ACCOUNTANT),
    **dict.fromkeys(("inbox", "search"), Rule(STAFF)),
    "inbox_clean": Rule(STAFF, STAFF),
    "approval": Rule(ACCOUNTANT | INSPECTORS, ACCOUNTANT | INSPECTORS, "approval"),
    "audit": Rule(INSPECTORS | {"manager compliance"}),
    "notices": Rule(READERS),
    "staff": Rule(ADMINISTRATORS),
    "staff_new": Rule(ADMINISTRATORS, ADMINISTRATORS),
    "staff_member": Rule({"custodian staff_admin"}, {"custodian staff_admin"}, "member", house_wide=True),
    **dict.fromkeys(
        ("staff_unlock", "staff_reset_factor", "staff_leave"),
        Rule({"custodian staff_admin"}, {"custodian staff_admin"}, "member", house_wide=True),
    ),
    "take_on": Rule(OFFICER, OFFICER),
    "files": Rule(READERS),
    "upload": Rule(SENDERS | {"custodian settlement"}, SENDERS | {"custodian settlement"}),
    "file_template": Rule(ACCOUNTANT),
    "file": Rule(CUSTODIAN, ACCOUNTANT, "trades_file"),
    "file_hand_on": Rule(ACCOUNTANT | {"custodian settlement"}, ACCOUNTANT | {"custodian settlement"}, "trades_file"),
    "file_original": Rule(READERS, arguments="table_file"),
    "securities": Rule(CUSTODIAN),
    "prices": Rule(CUSTODIAN),
    "corporate_actions": Rule(CUSTODIAN),
    "exchange_rates": Rule(CUSTODIAN),
    "market_row": Rule(CUSTODIAN, ACCOUNTANT, "prices price", house_wide=True),
    "fund": Rule(READERS, arguments="code"),
    "terms": Rule(READERS, arguments="code"),
    "navs": Rule(READERS, arguments="code"),
    "valuation": Rule(CUSTODIAN, arguments="code"),
    "dayend": Rule(CUSTODIAN, ACCOUNTANT, "code"),
    "trial_balance": Rule(CUSTODIAN, arguments="code"),
    "journal": Rule(CUSTODIAN, arguments="code"),
    "entry": Rule(CUSTODIAN, arguments="code entry"),
    "line_source": Rule(CUSTODIAN, arguments="code line"),
    "reopen": Rule(ACCOUNTANT, ACCOUNTANT, "code"),
    "trades": Rule(CUSTODIAN, arguments="code"),
    "flows": Rule(CUSTODIAN, arguments="code"),
    "placements": Rule(CUSTODIAN, arguments="code"),
    "book_row": Rule(CUSTODIAN, ACCOUNTANT, "code trades trade"),
    "vouchers": Rule(CUSTODIAN, arguments="code"),
    "new_voucher": Rule(ACCOUNTANT, ACCOUNTANT, "code"),
    "cancel_voucher": Rule(ACCOUNTANT, ACCOUNTANT, "code voucher"),
    "reviews": Rule(READERS, arguments="code"),
    "review": Rule(READERS, COMMENTERS, "code day"),
    "explain": Rule(ACCOUNTANT, ACCOUNTANT, "code day break"),
    "mapping": Rule(ACCOUNTANT, ACCOUNTANT, "code day"),
    "draft_confirmation": Rule(CUSTODIAN, arguments="code day"),
    "confirmation": Rule(READERS, arguments="code signed_day sign_off"),
    "api_navs": Rule(READERS, arguments="code"),
    "api_review": Rule(READERS, arguments="code day"),
    "token": Rule(STAFF, STAFF),
    "api_approvals": Rule(STAFF),
    "api_approval": Rule(ACCOUNTANT | INSPECTORS, ACCOUNTANT | INSPECTORS, "approval"),
    "approval_file": Rule(CUSTODIAN, arguments="filing first"),
    "api_approval_file": Rule(CUSTODIAN, arguments="filing first"),
    "api_terms": Rule(READERS, arguments="code"),
    "terms_file": Rule(READERS, arguments="code first"),
    "api_terms_file": Rule(READERS, arguments="code first"),
    "applications": Rule(APPLICATION_READERS),
    "application": Rule(APPLICATION_READERS, arguments="application", house_wide=True),
    "enclosure": Rule(APPLICATION_READERS, arguments="application enclosure", house_wide=True),
    "api_enclosure": Rule(APPLICATION_READERS, arguments="application enclosure", house_wide=True),
    "launch": Rule(READERS, arguments="code"),
    "api_launch": Rule(READERS, arguments="code"),
    "api_checklist": Rule(READERS, arguments="code"),
    "accounts": Rule(READERS, arguments="code"),
    "account": Rule(READERS, arguments="account"),
    "vault": Rule(READERS, arguments="code"),
    "paper": Rule(READERS, arguments="paper"),
    "duties": Rule(READERS),
    "fund_duties": Rule(READERS, arguments="code"),
    "documents": Rule(READERS),
    "fund_documents": Rule(READERS, arguments="code"),
    "document": Rule(READERS, arguments="document"),
    "document_file": Rule(READERS, arguments="document first"),
    "api_document_file": Rule(READERS, arguments="document first"),
    "document_page": Rule(READERS, arguments="document first first"),
    "retention": Rule(CUSTODIAN, arguments="code"),
    # An export, or a register's file, is only for the two who asked for and approved it.
    "export": Rule(NOBODY, arguments="code export"),
    "api_export": Rule(NOBODY, arguments="code"),
    "api_numbered_export": Rule(NOBODY, arguments="code export"),
    "api_exports": Rule(CUSTODIAN, arguments="code"),
    "api_holds": Rule(CUSTODIAN, arguments="code"),
    "api_disposals": Rule(CUSTODIAN, arguments="code"),
    "api_disposable": Rule(ARCHIVIST, arguments="code"),
    "api_vault_counts": Rule(CUSTODIAN, arguments="code"),
    "unfiled": Rule(ARCHIVIST),
    "api_unfiled": Rule(ARCHIVIST),
    "api_unfiled_disposals": Rule(ARCHIVIST),
    "unfiled_certificate": Rule(ARCHIVIST, arguments="clearing", house_wide=True),
    "api_unfiled_certificate": Rule(ARCHIVIST, arguments="clearing", house_wide=True),
    "registers": Rule(REGISTER_READERS, arguments="code"),
    "api_register_arrangements": Rule(REGISTER_READERS, arguments="code"),
    "register_deliveries": Rule(REGISTER_READERS, arguments="code"),
    "register_template": Rule(REGISTRARS),
    "register": Rule(REGISTER_READERS, arguments="register"),
    "register_changes": Rule(REGISTER_READERS, arguments="register earlier_register"),
    "api_register_changes": Rule(REGISTER_READERS, arguments="register earlier_register"),
    "register_holders": Rule(REGISTER_READERS, arguments="register"),
    "api_register_holders": Rule(REGISTER_READERS, arguments="register"),
    "register_file": Rule(REGISTRARS, arguments="register"),  # they are sent to state a purpose
    "api_register_file": Rule(NOBODY, arguments="register"),
}
#: For each workflow: who reads it, what names one of its records, and who takes which steps.
WORKFLOWS = {
    "organisations": (STAFF, "manager", {"apply": APPLICANTS}),
    "applications": (
        APPLICATION_READERS,
        "application",
        {"draft_terms edit_terms enclose remove edit submit withdraw": APPLICANTS, "accept send_back": OFFICER},
    ),
    "funds": (
        READERS,
        "code",
        {
            "complete_terms add_open_period change_open_period amend import_terms": OFFICER,
            "offer report": APPLICANTS,
            "verify take_effect go_live fail refund": OFFICER,
            "request_account": ASKERS,
            "receive_paper count_vault": VAULT,
            "file_document": FILERS,
            "hold_archive release_hold dispose export": ARCHIVIST,
            "send_register announce_record_date set_class_code": REGISTRARS,
        },
    ),
    "accounts": (
        READERS,
        "account",
        {
            "add_paper submit reject withdraw": ASKERS,
            "check open file change freeze unfreeze close": OFFICER,
            "ask": APPLICANTS,
        },
    ),
    "papers": (READERS, "paper", {"take_out put_back lose surrender": VAULT}),
    "documents": (
        READERS,
        "document",
        {"add_version": FILERS, "receive_original": VAULT, "set_audience lengthen hold": ARCHIVIST},
    ),
    "archives": (ARCHIVIST, "custodian", {"dispose_unfiled": ARCHIVIST}),
    "duties": (READERS, "duty", {"waive": OFFICER}),
    "registers": (REGISTER_READERS, "register", {"unmask": REGISTRARS}),
    "register-deliveries": (REGISTER_READERS, "delivery", {}),
}
#: They show nothing of any tenant.
PUBLIC = {"sign_in", "sign_in_code", "sign_out", "password", "second_factor", "set_language"}
PUBLIC |= {"forgotten", "password_link"}
FIXED_ARGUMENTS = {"file_template": ["trades"]}

for area in AREAS:
    RULES |= area.RULES
    PUBLIC |= area.PUBLIC
    FIXED_ARGUMENTS |= area.FIXED_ARGUMENTS
    for workflow, (readers, key, steps) in area.WORKFLOWS.items():
        WORKFLOWS.setdefault(workflow, (readers, key, {}))[2].update(steps)
for workflow, (readers, key, steps) in WORKFLOWS.items():
    wide = key in ("manager", "custodian", "application")
    RULES[f"api.{workflow}"] = Rule(readers)
    one_side = {who for who in readers if key != "manager" or who.startswith("manager")}
    RULES[f"api.{workflow}.record"] = Rule(one_side, NOBODY, key, wide)
    for names, takers in steps.items():
        for step in names.split():
            RULES[f"{workflow}.{step}"] = Rule(takers, takers, key, wide)
            RULES[f"api.{workflow}.{step}"] = Rule(NOBODY, takers, key, wide)
