"""Judging a portfolio by its limits. Pure: no Django."""
