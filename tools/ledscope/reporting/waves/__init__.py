"""Finds, in the capture, the edges that a finding is about."""
