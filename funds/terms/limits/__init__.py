"""The language of investment limits, the common limits written in it, and the law's."""
