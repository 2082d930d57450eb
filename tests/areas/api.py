"""The addresses of `custody.api` and `reporting.webhooks`, and those of the API that have no page beside them."""

from tests.who import COMMENTERS, READERS, STAFF, Rule

RULES = {
    "api_me": Rule(STAFF),
    "api_reviews": Rule(READERS),
    "api_review_comments": Rule(READERS, COMMENTERS, "code day"),
    "webhooks": Rule(READERS, READERS),
    "api_webhook_deliveries": Rule(READERS),
}
WORKFLOWS = {}
FIXED_ARGUMENTS = {}
PUBLIC = {"api_schema", "api_docs"}


def furnish(house):
    return {}
