"""What both native modules take. native/request.cpp reads these tuples by position."""

import os
from typing import Any, NamedTuple

from numpy.typing import NDArray


class Array(NamedTuple):
    name: str
    type: str  # such as "u2"
    shape: tuple[int, ...]
    samples: NDArray[Any]  # in C order, aligned, and in this machine's byte order


Source = bytes | Array  # the first is a path


class Recipe(NamedTuple):
    path: bytes  # empty if there is no file
    keys: list[tuple[bytes, bytes]]  # set in this order, from the text of a flag
    drops_region_file: bool  # there is a region, but the caller has it


class Simplices(NamedTuple):
    kind: str
    vertices: list[list[int]]
    levels: list[float] | None


class Matrices(NamedTuple):
    kind: str
    cells: list[int]
    entries: list[NDArray[Any]]  # for each matrix, rows of (row, column, value) in int64
    levels: list[list[float]] | None


class Request(NamedTuple):
    sources: tuple[Source, ...] = ()
    region: Source | None = None
    recipe: Recipe | None = None
    complex: Simplices | Matrices | None = None

    def anchored(self) -> "Request":
        """The same files, whatever the working folder comes to be."""

        def anchor(source: Source) -> Source:
            if not isinstance(source, bytes) or not source:
                return source
            return os.path.join(os.getcwdb(), source).replace(os.fsencode(os.sep), b"/")

        return self._replace(
            sources=tuple(map(anchor, self.sources)), region=self.region and anchor(self.region)
        )

    def is_brief(self) -> bool:
        """Whether it is too small to be worth a thread, or a Ctrl-C."""
        given = (*self.sources, self.region) if self.region else self.sources
        return bool(given) and all(isinstance(one, Array) and one.samples.size <= 1 << 13 for one in given)
