from custody.core.messages import msg

NAMES = {
    "approval.requested": msg("Approval requested"),
    "approval.approved": msg("Request approved"),
    "approval.returned": msg("Request sent back"),
    "approval.withdrawn": msg("Request withdrawn"),
    "organisation.created": msg("Organisation created"),
    "organisation.changed": msg("Organisation changed"),
    "user.created": msg("User created"),
    "user.changed": msg("User changed"),
    "staff.appointed": msg("Member of staff appointed"),
    "staff.signed_in": msg("Signed in"),
    "staff.password_changed": msg("Password changed"),
    "staff.token_issued": msg("API token issued"),
    "staff.token_revoked": msg("API token revoked"),
}
