"""Writes certificates-spec/conformance: `cd tests && python -m reference.conformance`."""

import json
from collections.abc import Iterator
from pathlib import Path

from reference.codec import Document, compressed, plain
from reference.edits import edited
from reference.false_cases import false_bindings, forgeries
from reference.homology import true_results
from reference.malformed_cases import TWICE, malformed, misnamed_rings, unchecked
from reference.subjects import SOURCES, true_certificates

FOLDER = Path(__file__).resolve().parents[2] / "certificates-spec" / "conformance"


def readable(document: Document) -> bytes:
    """A line for each key and each step."""
    lines = {key: plain(value) for key, value in document.items()}
    lines["steps"] = b"[" + b",".join(b"\n  " + plain(step) for step in document["steps"]) + b"]"
    return b"{" + b",\n ".join(plain(key) + b":" + line for key, line in lines.items()) + b"}\n"


def with_sources(document: Document) -> Document:
    names = [f"sources/{source['name']}" for source in document.get("sources", [])]
    return {"sources": names} if names else {}


def cases() -> Iterator[tuple[bytes, Document]]:
    """Each file's bytes, and its entry in expected.json."""
    for name, document in true_certificates().items():
        entry = {"verdict": "verified", **with_sources(document), **true_results(document)}
        yield readable(document), {"file": f"valid/{name}.json", **entry}
        yield compressed(document), {"file": f"valid/{name}.hcert", **entry}
    spelled = json.dumps(edited(TWICE, "complex.d.0.0.2", "-002"), indent="\t", sort_keys=True)
    entry = {"file": "valid/other-spelling.json", "verdict": "verified", **true_results(TWICE)}
    yield spelled.replace("\n", "\r\n").encode("utf-8-sig"), entry

    for name, fails, document in forgeries():
        entry = {"verdict": "rejected", "check": fails[0], "fails": fails}
        yield readable(document), {"file": f"forged/{name}.json", **entry}
    for name, document in false_bindings():
        entry = {"verdict": "rejected", "check": "source", "fails": ["source"], **with_sources(document)}
        yield readable(document), {"file": f"forged/{name}.json", **entry}
    for check, group in (("format", malformed()), ("ring", misnamed_rings())):
        for name, data in group:
            yield data, {"file": f"malformed/{name}", "verdict": "rejected", "check": check}
    for name, data in unchecked():
        yield data, {"file": f"unchecked/{name}", "verdict": "unchecked"}


def write(folder: Path) -> None:
    files = {f"sources/{name}": data for name, data in SOURCES.items()}
    entries = []
    for data, entry in cases():
        files[entry["file"]] = data
        entries.append(json.dumps(entry))
    files["expected.json"] = ("[\n" + ",\n".join(entries) + "\n]\n").encode()
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


if __name__ == "__main__":
    write(FOLDER)
