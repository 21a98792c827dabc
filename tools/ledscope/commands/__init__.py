"""One module for each command, each with `run(args)` that returns the exit status."""
