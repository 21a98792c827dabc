"""Captures exported as tables."""
