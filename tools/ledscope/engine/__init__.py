"""Runs the decoder folders without sigrok. Only the sampling is done differently, with NumPy."""
