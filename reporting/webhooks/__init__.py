"""Telling a tenant's own systems that a record has changed."""
