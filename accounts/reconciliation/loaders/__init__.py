"""Loading what outside parties report. None of it changes the books, unless it is the source of trades or flows."""
