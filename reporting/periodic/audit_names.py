from custody.core.messages import msg

NAMES = {
    "submission.received": msg("Version received for review"),
    "reports.drafted": msg("Reports drafted"),
    "report.issued": msg("Document numbered and signed"),
    "pdf.checked": msg("PDF checked"),
    "certificate.installed": msg("Signing certificate installed"),
}
