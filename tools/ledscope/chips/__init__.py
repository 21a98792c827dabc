"""What each chip needs: its decoders, options and pins, built from the decoders' tables."""
