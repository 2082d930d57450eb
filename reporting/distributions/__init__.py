"""Distributions of profit, from the plan to the payment."""
