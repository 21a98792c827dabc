"""Looks at a capture before it is decoded, and settles how to decode it."""
