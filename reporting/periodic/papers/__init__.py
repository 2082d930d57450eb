"""The custodian's documents, written in Chinese from the record."""
