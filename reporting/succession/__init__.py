"""Holders' meetings, changes of manager or custodian, a fund that grows too small, and its end."""
