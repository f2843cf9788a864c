"""What the pages on the proofs quote is what Coq checks."""

import re

from programs import ROOT

PROOFS = ROOT / "certificates-spec" / "proofs"


def test_each_quoted_statement_is_in_the_sources():
    sources = " ".join(word for path in PROOFS.rglob("*.v") for word in path.read_text().split())
    pages = "".join(path.read_text() for path in PROOFS.glob("*.md"))
    quoted = re.findall(r"^    (?:Theorem|Definition|Inductive) .*\n(?:     .*\n)*", pages, re.M)
    assert any("image_checker_sound" in statement for statement in quoted)
    for statement in quoted:
        assert " ".join(statement.split()) in sources
