"""Writes certificates-spec/conformance: `cd tests && python -m reference.conformance`."""

import json
from collections.abc import Iterator
from pathlib import Path

from reference import barcode_cases, word_size_cases
from reference.codec import Document, compressed, plain
from reference.false_cases import false_bindings, forgeries
from reference.homology import true_results
from reference.malformed_cases import malformed, misnamed_rings, unchecked
from reference.pinned_cases import FILES, pinned
from reference.subjects import SOURCES, true_certificates
from reference.unusual_cases import unusual

FOLDER = Path(__file__).resolve().parents[2] / "certificates-spec" / "conformance"
# Each folder of certificates-spec that has an expected.json.
LISTED = [f"conformance{part}" for part in ("", "/pinned", "/barcodes", "/word-sizes")]
LISTED += ["frozen", "frozen/barcodes"]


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
    for name, data, document in unusual():
        yield data, {"file": f"valid/{name}", "verdict": "verified", **true_results(document)}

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


def pinned_files() -> dict[str, bytes]:
    """The folder `pinned`, whose verdicts depend on what the user requires."""
    files, entries = dict(FILES), []
    for name, document, arguments, expected in pinned():
        files[f"{name}.json"] = readable(document)
        entries.append(json.dumps({"file": f"{name}.json", "arguments": arguments.split(), **expected}))
    return {**files, "expected.json": ("[\n" + ",\n".join(entries) + "\n]\n").encode()}


def barcode_files() -> dict[str, bytes]:
    """The folder `barcodes`, which has its own expected.json."""
    files, entries = dict(barcode_cases.FILES), []
    for content, entry in barcode_cases.cases():
        files[entry["file"]] = content if isinstance(content, bytes) else readable(content)
        entries.append(json.dumps(entry))
    return {**files, "expected.json": ("[\n" + ",\n".join(entries) + "\n]\n").encode()}


def word_size_files() -> dict[str, bytes]:
    """The folder `word-sizes`, likewise. The two encodings read numbers in different ways."""
    files, entries = {}, []
    for name, document, expected in word_size_cases.cases():
        files[f"{name}.json"] = readable(document)
        entries.append(json.dumps({"file": f"{name}.json", **expected}))
        if not name.startswith("malformed/"):
            files[f"{name}.hcert"] = compressed(document)
            entries.append(json.dumps({"file": f"{name}.hcert", **expected}))
    return {**files, "expected.json": ("[\n" + ",\n".join(entries) + "\n]\n").encode()}


def write(folder: Path) -> None:
    files = {f"sources/{name}": data for name, data in SOURCES.items()}
    files |= {f"pinned/{name}": data for name, data in pinned_files().items()}
    files |= {f"barcodes/{name}": data for name, data in barcode_files().items()}
    files |= {f"word-sizes/{name}": data for name, data in word_size_files().items()}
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
