"""Rewords a decoder's text for the command, or for the Python API.

A text names an option in backticks, as `row_select` or `rows=4`. Advice that makes sense only in
sigrok is a last sentence that starts with "In sigrok,".
"""

import re

from .. import shell
from . import stacks

_OPTION = re.compile(r"`([a-z_]+)(?:=([^`]*))?`")
_SIGROK_ADVICE = re.compile(r"\.? In sigrok,.*", re.DOTALL)


def flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def for_command(text: str) -> str:
    """`rows=4` becomes --rows 4."""

    def as_flag(match: re.Match[str]) -> str:
        keyword, value = stacks.keyword_of(match[1]), match[2]
        if keyword is None:
            return match[0]
        if value is None:
            return flag(keyword)
        return shell.join(shell.flag_arguments(flag(keyword), value))

    return _OPTION.sub(as_flag, _SIGROK_ADVICE.sub("", text))


def for_python(text: str) -> str:
    """`map` becomes `layout_map`. The result may still go through `for_command`."""

    def as_keyword(match: re.Match[str]) -> str:
        return match[0].replace(match[1], stacks.keyword_of(match[1]) or match[1], 1)

    return _OPTION.sub(as_keyword, _SIGROK_ADVICE.sub("", text))
