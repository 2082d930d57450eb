"""Pure: the check of an allocation, and the days that one notice covers."""
