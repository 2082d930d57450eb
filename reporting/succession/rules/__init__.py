"""Pure: no Django."""
