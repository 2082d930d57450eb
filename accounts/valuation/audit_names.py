from custody.core.messages import msg

NAMES = {
    "table.received": msg("Valuation table received"),
    "mapping.saved": msg("Account mapping saved"),
    "review.compared": msg("Valuations compared"),
    "review.commented": msg("Comment on a review"),
    "review.sign": msg("Sign a NAV review"),
    "review.signed": msg("NAV review signed"),
    "confirmation.issued": msg("NAV confirmation issued"),
    "confirmation.downloaded": msg("NAV confirmation downloaded"),
}
