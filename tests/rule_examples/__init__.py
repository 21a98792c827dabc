"""A module for each decoder, with an example of each of its rules."""

import importlib


def examples(decoder):
    return importlib.import_module(f"{__name__}.{decoder}").EXAMPLES
