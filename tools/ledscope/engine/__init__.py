"""Runs the decoder folders without sigrok. Only the sampling is done differently, with NumPy."""

from . import decoder_folders

decoder_folders.make_importable()
