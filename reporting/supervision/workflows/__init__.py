"""The steps that staff take in supervision, each module with its forms."""
