"""The rules of the spec's section 11. The V-paths are followed one by one, with no `reach`."""

from collections.abc import Iterator
from math import prod

from reference.codec import Document
from reference.complexes import Complex, in_ring, modulus_of
from reference.filtered import (
    Bars,
    Ranks,
    enters_before_a_face,
    filtered_sweep,
    first_ranks,
    in_order,
    is_in,
    never,
    peak_count,
    short_key,
    wanted_degrees,
)
from reference.rules import Field, Judge, critical_cells, field_failures, flowed


def broken_halves(
    before: Complex, ranks: Ranks, field: Field, mirror: list[int], modulus: int
) -> Iterator[str]:
    """Which of "rule 1", "rule 2", "mirror 1" and "mirror 2" an admissible field breaks."""
    critical = critical_cells(before.cells, field)
    for k, pairs in enumerate(field):
        lower, upper, target = ranks[k], ranks[k + 1], {s: t for s, t in pairs}
        faces = [set(column.nonzero()[0]) for column in in_ring(before.d[k], modulus).T]
        for source in target:
            on_paths = [source]  # the sources on the V-paths that start at this one
            for reached in on_paths:
                on_paths += faces[target[reached]] & target.keys() - set(on_paths)
            cofaces = [cell for cell, boundary in enumerate(faces) if source in boundary]
            if k in mirror:
                if any(upper[cell] < upper[target[source]] for cell in cofaces):
                    yield "mirror 1"
                ends = {face for reached in on_paths for face in faces[target[reached]]} - target.keys()
                if any(lower[source] < lower[end] for end in ends):
                    yield "mirror 2"
            else:
                if any(lower[face] > lower[source] for face in faces[target[source]]):
                    yield "rule 1"
                starts = set(cofaces).intersection(critical[k + 1])
                if any(upper[target[reached]] > upper[cell] for reached in on_paths for cell in starts):
                    yield "rule 2"


class Ledger:
    """The ranks that the fields leave, and the bars that they split off, lawfully or not (section 11.6)."""

    def __init__(self, subject: Document) -> None:
        self.subject, self.ranks = subject, first_ranks(subject)
        self.split: Bars = [[] for _ in self.ranks]

    def cancel(self, field: Field | str) -> list[int]:
        """Returns the numbers of critical cells."""
        field = filtered_sweep(self.subject) if isinstance(field, str) else field
        for k, pairs in enumerate(field):
            self.split[k] += [[self.ranks[k][source], self.ranks[k + 1][target]] for source, target in pairs]
        critical = critical_cells(list(map(len, self.ranks)), field)
        self.ranks = [[self.ranks[k][cell] for cell in group] for k, group in enumerate(critical)]
        return list(map(len, self.ranks))

    def cut(self, document: Document, reached: Complex) -> Complex:
        """The degrees that the recipe's `max_degree` needs (section 11.9)."""
        if (most := short_key(document, "max_degree")) is None:
            return reached
        self.ranks, self.split = self.ranks[: most + 2], self.split[: most + 2]
        return Complex(reached.cells[: most + 2], reached.d[: most + 1])

    def drop_cycles(self, document: Document, reached: Complex, step: Document) -> Complex:
        most = short_key(document, "max_degree")
        is_listed = step["kind"] == "compact" and step["field"] != "sweep"
        if most is None or len(reached.d) != most + 1 or not is_listed or most in step.get("mirror", []):
            return reached
        kept = in_ring(reached.d[-1], modulus_of(document)).any(axis=0).astype(bool).nonzero()[0]
        self.ranks[-1] = [self.ranks[-1][cell] for cell in kept]
        return Complex([*reached.cells[:-1], len(kept)], [*reached.d[:-1], reached.d[-1][:, kept]])

    def claim(self, document: Document) -> Document:
        endless = [[[rank, never(self.subject)] for rank in group] for group in self.ranks]
        bars = wanted_degrees(document, in_order([a + b for a, b in zip(self.split, endless, strict=True)]))
        count = peak_count(document, bars)
        return {"bars": bars} if count is None else {"bars": bars, "count": count}


def has_its_ranks(subject: Document) -> bool:
    listed = list(map(len, subject["filtration"]["ranks"]))
    if subject["kind"] == "matrices":
        return bool(listed == subject["cells"])
    return listed == [prod(subject["shape"]) if subject["kind"] == "cubical" else len(subject["facets"])]


class BarcodeJudge(Judge):
    """Stops at a fault after which the ranks of the cells would mean nothing."""

    def __init__(self, document: Document) -> None:
        """The document must be well formed."""
        super().__init__(document)
        self.halves: set[str] = set()
        subject = document["complex"]
        self.require("ring", self.modulus)
        reached = self.head()
        self.require("shape", has_its_ranks(subject))
        if self.failed & {"shape", "ring"}:
            return
        self.ledger = Ledger(subject)
        self.require("levels", not enters_before_a_face(reached, self.ledger.ranks, self.modulus))
        if (stop := short_key(document, "stop_at")) is not None:
            self.require(
                "recipe", all(is_in(subject, level, stop) for level in subject["filtration"]["levels"])
            )
        if not any(step.get("field") == "sweep" for step in document["steps"][:1]):
            reached = self.ledger.cut(document, reached)
        for number, step in enumerate(document["steps"]):
            if (after := self.step(reached, step, number == 0)) is None:
                return
            reached = self.ledger.drop_cycles(document, after, step)
        for d in reached.d:
            self.require_zero("normal form", d)
        claim, found = document["claim"], self.ledger.claim(document)
        self.require("claim", list(map(sorted, claim["bars"])) == list(map(sorted, found["bars"])))
        self.require("claim", "count" not in claim or claim["count"] == found.get("count"))

    def step(self, before: Complex, step: Document, is_first: bool) -> Complex | None:
        field, mirror, subject = step.get("field"), step.get("mirror", []), self.document["complex"]
        given = self.explicit(before, step) if step["kind"] == "explicit" else None
        if field == "sweep":
            if not is_first or subject["kind"] != "cubical":
                self.failed.add("field")
                return None
            field, mirror = filtered_sweep(subject), []
        self.require("shape", all(k < len(before.d) for k in mirror))
        if field is None or len(field) != len(before.d):
            self.failed.add("shape")
            return None
        if faults := set(field_failures(before, field, self.modulus)):
            self.failed |= faults
            return None
        self.halves.update(broken_halves(before, self.ledger.ranks, field, mirror, self.modulus))
        self.require("filtration", not self.halves)

        critical = critical_cells(before.cells, field)
        d = [
            flowed(before.d[k], pairs, critical[k], critical[k + 1], self.modulus)
            for k, pairs in enumerate(field)
        ]
        after = self.ledger.cut(self.document, Complex(self.ledger.cancel(field), d))
        self.require("shape", step.get("cells", []) in ([], after.cells))
        if given is None or given.cells != after.cells:
            return after
        for ours, theirs in zip(after.d, given.d, strict=True):
            self.require_zero("filtration", ours - theirs)
        return given
