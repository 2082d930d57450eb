"""A NAV that was published wrong: its size on each day, who lost by it, and who makes that good."""
