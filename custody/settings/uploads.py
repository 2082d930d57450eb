"""How much one request may carry."""

LARGEST_FILE = 64 * 2**20
