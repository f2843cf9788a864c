"""The report of a result."""

import hashlib
import io
import os
import pathlib
import shutil
from typing import Any

import numpy as np

from . import _solver
from ._checking import Certificate, Limits, check
from ._errors import InputError, Rejected, from_the_solver
from ._request import Source
from ._result import Result
from ._sources import Path, path_bytes
from ._worker import ask, path_if_given

TYPES = ("?", "u1", "u2", "f8", "f4", "i8", "i4", "i2", "i1", "u4", "u8")


def report(
    certificate: Certificate,
    output: Path,
    *,
    sources: Any = None,
    region: Any = None,
    objects: Path | None = None,
    labels: Path | None = None,
    bars: Path | None = None,
    overwrite: bool = False,
    max_work: int | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> pathlib.Path:
    """Runs homcert-check on a result or a certificate, and writes the HTML report of what it verified.

    A result knows its sources, and a certificate takes them as in `check`. The report prints the commands
    that check it again, so whatever is only in memory is saved beside it, in the folder NAME_files.
    `objects`, `labels` and `bars` name further files to write, as the flags of `homcert report` do.
    `overwrite` and the limits are its flags too.
    """
    page = pathlib.Path(os.fsdecode(path_bytes(output)))
    os.stat(page.parent)
    outputs = {"report": output, "objects": objects, "labels": labels, "bars": bars}
    request: dict[str, object] = {key: path_if_given(path) for key, path in outputs.items()}
    limits: dict[str, Any] = {"max_work": max_work, "timeout": timeout, "max_memory": max_memory}
    request |= {**Limits(**limits).for_worker(), "overwrite": bool(overwrite)}
    if isinstance(certificate, Result) and sources is None and region is None:
        result = certificate
    else:
        result = check(certificate, () if sources is None else sources, region=region, **limits)

    # Named by the certificate, which fixes each file in it. So none is ever replaced by another.
    folder = page.with_name(page.stem + "_files") / hashlib.sha256(result.certificate).hexdigest()[:12]
    new_folders = [path for path in (folder.parent, folder) if not path.exists()]
    try:
        if isinstance(certificate, str | os.PathLike):
            name = os.fsdecode(path_bytes(certificate))
        else:
            name = write(folder / "result.hcert", result.certificate)
        ask("count", {**request, **source_members(result, folder), "stored": name})
    except BaseException:
        for path in new_folders:
            shutil.rmtree(path, ignore_errors=True)
        raise
    return page


def write(path: pathlib.Path, content: bytes) -> str:
    """A file that is there already is replaced by nothing but the same bytes."""
    if path.exists() and path.read_bytes() != content:
        raise InputError(f"{path}: exists, and is not the file that this report needs; move it away")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with from_the_solver():
            _solver.save(content, path_bytes(path), [], True)
    except InputError as error:
        raise OSError(str(error)) from None
    return os.fsdecode(path_bytes(path))


def original(source: Source, recorded: list[dict[str, str]], folder: pathlib.Path) -> str:
    """An array is saved in the type that the certificate was made from."""
    if isinstance(source, bytes):
        return os.fsdecode(source)
    for dtype in (source.samples.dtype, *TYPES):
        with np.errstate(all="ignore"):
            samples = source.samples.astype(dtype, copy=False)
        file = io.BytesIO()
        np.save(file, samples)
        sha256 = hashlib.sha256(file.getbuffer()).hexdigest()
        for number, known in enumerate(recorded, 1):
            if known["sha256"] == sha256 and np.array_equal(samples, source.samples, equal_nan=True):
                name = "region" if known["role"] == "region" else f"array{number}"
                return write(folder / f"{name}.npy", file.getvalue())
    raise Rejected(f"{source.name} has changed since the certificate was verified")


def source_members(result: Result, folder: pathlib.Path) -> dict[str, object]:
    if result.verdict["source"] != "replayed":
        return {}
    recorded, region = result.verdict["sources"], result._request.region
    return {
        "inputs": [original(source, recorded, folder) for source in result._request.sources],
        "stored_region": original(region, recorded, folder) if region else None,
    }
