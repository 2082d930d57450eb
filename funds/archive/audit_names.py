from custody.core.messages import msg

NAMES = {
    "archive.stored": msg("File stored in the archive"),
    "archive.leftovers_noted": msg("Remains of interrupted writes noted"),
    "attachment.downloaded": msg("A request's file downloaded"),
    "document.filed": msg("Document filed"),
    "document.viewed": msg("Document viewed"),
    "document.downloaded": msg("Document downloaded"),
    "document.lengthened": msg("Retention lengthened"),
    "documents.disposed": msg("Records disposed of"),
    "certificate.downloaded": msg("Certificate of disposal downloaded"),
    "fund.exported": msg("Fund's record exported"),
    "records.verified": msg("Records verified"),
}
