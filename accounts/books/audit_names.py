from custody.core.messages import msg

NAMES = {
    "book.created": msg("Books opened"),
    "book.reopen": msg("Reopen closed days"),
    "day.closed": msg("Day closed"),
    "day.reversed": msg("Closed day reversed"),
    "voucher.add": msg("Add a voucher"),
    "voucher.added": msg("Voucher added"),
    "voucher.cancel": msg("Cancel a voucher"),
    "voucher.cancelled": msg("Voucher cancelled"),
}
