from custody.core.messages import msg

NAMES = {
    "file.received": msg("File received"),
    "file.loaded": msg("File loaded"),
    "file.handed": msg("File handed on"),
    "file.refused": msg("File refused"),
    "file.downloaded": msg("File downloaded"),
    "file.correct": msg("Load a correction"),
    "row.cancel": msg("Cancel a loaded row"),
    "row.cancelled": msg("Loaded row cancelled"),
}
