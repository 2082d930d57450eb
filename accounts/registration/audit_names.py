from custody.core.messages import msg

NAMES = {
    "application.moved": msg("Application's status changed"),
    "enclosure.downloaded": msg("An application's paper downloaded"),
}
