"""Periodic reports: their deadlines, the review of the manager's, and the custodian's own."""
