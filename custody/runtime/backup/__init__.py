"""One consistent copy of the database, the archive and the keys, and putting it back."""
