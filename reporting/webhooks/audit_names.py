from custody.core.messages import msg

NAMES = {
    "destination.created": msg("Address for webhooks allowed"),
    "destination.changed": msg("Address for webhooks changed"),
    "webhook.subscribed": msg("Webhook added"),
    "webhook.secret_renewed": msg("Webhook's secret replaced"),
    "webhook.ended": msg("Webhook stopped"),
    "webhook.pinged": msg("Webhook tested"),
    "webhook.redelivered": msg("Webhook to be sent again"),
    "webhook.delivered": msg("Webhook delivered"),
    "webhook.given_up": msg("Webhook given up"),
}
