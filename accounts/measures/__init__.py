"""Valuation measures: what the two sides settle for a fund's books, beyond its files and its terms."""
