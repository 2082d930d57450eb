"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from accounts.payments.api_schema import INSTRUCTION
from accounts.valuation.api_schema import VERDICT
from custody.access.api_schema import APPROVAL
from custody.api.shapes import Post, filters, named, one_of, paged, shape
from custody.core.messages import msg
from funds.archive.api_schema import DOCUMENT
from funds.duties.api_schema import DUTY, NOTICE
from funds.intake.api_schema import FILE
from reporting.supervision.api_schema import CASE
from reporting.webhooks import api
from reporting.webhooks.kinds import KINDS, PING
from reporting.webhooks.models import Delivery

_DELIVERY = shape("id:text type at:time url destination status tries tried_at answer cause?", Delivery)
_DATA = {
    "file": FILE,
    "review": VERDICT,
    "instruction": INSTRUCTION.listed,
    "case": CASE.listed,
    "duty": DUTY.listed,
    "document": DOCUMENT.listed,
    "approval": APPROVAL,
    "notice": NOTICE,
    PING: shape(),
}
_TITLES = {name: kind.title for name, kind in KINDS.items()} | {PING: msg("Send a test")}
_SIGNED = (
    "`Webhook-Signature` is `v1,` and the Base64 of an HMAC-SHA256 over `Webhook-Id`, `Webhook-Timestamp` and the "
    "body, joined by full stops. The key is the secret after `whsec_`, decoded from Base64."
)

ROUTES = {
    "api_webhook_deliveries": [
        paged(
            "What the caller's webhooks were sent",
            named("WebhookDelivery", _DELIVERY),
            **filters(Delivery, api.FILTERS),
        )
    ],
}
WEBHOOKS = {
    name: Post(
        title.template,
        shape("id at:time url", type=one_of([name]), data=_DATA[name.partition(".")[0]]),
        {},
        description=_SIGNED,
    )
    for name, title in _TITLES.items()
}
