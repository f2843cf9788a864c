"""What the package raises and warns of."""

import re
import warnings
from collections.abc import Iterable
from typing import Any


class Error(Exception):
    """The base of homcert's own exceptions."""


class InputError(Error, ValueError):
    """An array, a file or a setting cannot be used. The message says why."""


class _Refusal(Error):
    def __init__(self, message: str, verdict: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.verdict = verdict or {}


class Rejected(_Refusal):
    """The certificate is false, malformed, or not about what you gave. `verdict` has the checker's JSON."""

    @property
    def check(self) -> str | None:
        """The name of the check that failed, such as "source" or "claim"."""
        name: str | None = self.verdict.get("failed", {}).get("check")
        return name


class Unchecked(_Refusal):
    """The checker could not finish, so the certificate is neither verified nor rejected."""


class CountWarning(UserWarning):
    """The count is verified, but may not be the one that you meant."""


_FLAG = re.compile(
    r"(?<![^\s(])--(?P<name>[a-z]+(?:-[a-z]+)*)"
    r"(?: (?P<value>\d+(?:[.,]\d+)*(?![\w%])|[ACTYZ][A-Z,]*[A-Z]\b|max\b|face\b|synbot\b))?(?![\w/]|\.\w)"
)


def with_keywords(message: str) -> str:
    """The programs name their flags, where a caller of the package writes keywords."""

    def keyword(flag: re.Match[str]) -> str:
        name, value = flag["name"].replace("-", "_"), flag["value"]
        if value is None:
            return "`sources`" if name == "source" else f"`{name}`"
        if "," in value:
            return f"{name}=({value.replace(',', ', ')})"
        return f"{name}={value}" if value[0].isdigit() else f'{name}="{value}"'

    return _FLAG.sub(keyword, message)


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def warn_of(messages: Iterable[str], depth: int) -> None:
    """`depth` is the number of the package's frames between the caller of this and the user."""
    for message in messages:
        warnings.warn(with_keywords(message), CountWarning, stacklevel=2 + depth)
