from custody.core.messages import msg

NAMES = {
    "register.loaded": msg("Holder register loaded"),
    "register.refused": msg("Holder register refused"),
    "register.viewed": msg("Holder register viewed"),
    "register.unmasked": msg("ID numbers unmasked"),
    "register.exported": msg("Holder register exported"),
    "register.erased": msg("Holder register erased"),
    "registers.listed": msg("Holder registers listed"),
    "class_code.set": msg("Class code recorded"),
    "record_date.announced": msg("Record date announced"),
}
