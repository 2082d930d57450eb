from custody.core.messages import msg

NAMES = {
    "anchor.restarted": msg("Audit trail anchored afresh"),
    "backup.made": msg("Backup made"),
    "backup.restored": msg("Backup restored"),
    "master_key.rotated": msg("Master key rotated"),
    "master_key.retired": msg("Earlier master keys retired"),
    "secret_key.rotated": msg("Session key rotated"),
    "secret_key.retired": msg("Earlier session keys retired"),
}
