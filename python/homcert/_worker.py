"""Has a worker answer a request, as solver/lab/worker.hpp says. Batches fork, which this process must not."""

import json
import os
import subprocess
from collections.abc import Mapping
from typing import Any

import numpy as np

from _homcert_programs import environment_for, path_of

from ._errors import Rejected, Unchecked, input_error, sentence
from ._request import Recipe, Source
from ._sources import Path, path_bytes


def sent(value: Any) -> Any:
    """Text that is not ASCII is a list of its bytes."""
    if isinstance(value, str | bytes):
        raw = os.fsencode(value)
        return raw.decode() if raw.isascii() else list(raw)
    if isinstance(value, list | tuple):
        return [sent(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def ask(task: str, request: Mapping[str, Any]) -> dict[str, Any]:
    """The result. The request has the members that solver/lab/request.cpp lists."""
    program = path_of("homcert")
    text = json.dumps({task: {name: sent(value) for name, value in request.items()}})
    done = subprocess.run(
        [program, "worker"], input=text.encode(), env=environment_for(program), capture_output=True
    )
    last = json.loads(done.stdout.splitlines()[-1]) if done.stdout.endswith(b"\n") else {}
    if "result" in last:
        result: dict[str, Any] = last["result"]
        return result
    if "error" not in last:
        raise Unchecked(f"homcert ended with status {done.returncode}, perhaps for lack of memory")
    error, verdict = last["error"], last["error"]["values"].get("verdict")
    if last["rejected"]:
        raise Rejected(sentence(error["parts"]), verdict)
    raise Unchecked(sentence(error["parts"]), verdict) if verdict else input_error(error)


def recipe_members(recipe: Recipe) -> dict[str, object]:
    return {
        "recipe_file": recipe.path or None,
        "recipe_keys": recipe.keys,
        "drops_region_file": recipe.drops_region_file,
    }


def path_if_given(path: Path | None) -> bytes | None:
    return None if path is None else path_bytes(path)


def as_file(source: Source, folder: str) -> str:
    """An array is saved in `folder`, as the file whose hash a certificate has for it."""
    if isinstance(source, bytes):
        return os.fsdecode(source)
    path = os.path.join(folder, source.name)
    np.save(path, source.samples)
    return os.fsdecode(path_bytes(path))
