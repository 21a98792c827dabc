"""Saleae Logic 2: saved captures (.sal) and the binary export."""
