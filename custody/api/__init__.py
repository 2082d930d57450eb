"""What holds for every route of the REST API: its errors, idempotency and its schema."""
