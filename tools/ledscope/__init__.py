"""Decoders for LED driver chips, and a reference model that writes golden traces."""

__version__ = "1.0.0"
