"""What a money fund adds to the day: its holders' concentration, its notices, and the allocation of its income."""
