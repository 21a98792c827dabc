"""Value change dumps, from simulators and analyzers."""
