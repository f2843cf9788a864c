"""Runs the package's own `homcert` program."""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from _homcert_programs import environment_for, path_of

from ._errors import InputError, Unchecked, with_keywords
from ._recipe import GivenRecipe, flag_text, in_order
from ._request import Source
from ._sources import Path, path_bytes

OPPOSITES = {"exclude_edges": "--keep-edges", "fill_holes": "--keep-holes"}


def run(command: str, options: Sequence[str], operands: Sequence[str]) -> subprocess.CompletedProcess[str]:
    """Returns if the exit code is 0 or 1."""
    names = ["./" + name if name.startswith("-") else name for name in operands]
    words = [path_of("homcert"), command, *options, *names]
    done = subprocess.run(
        words,
        stdin=subprocess.DEVNULL,
        env=environment_for(words[0]),
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode == 2 and "--json" in options and done.stdout:
        raise Unchecked(last_words(done), json.loads(done.stdout))
    if done.returncode == 2:
        raise InputError(last_words(done))
    if done.returncode not in (0, 1):
        raise Unchecked(f"homcert {command} ended with status {done.returncode}: {last_words(done)}")
    return done


def last_words(done: subprocess.CompletedProcess[str]) -> str:
    lines = (done.stderr.strip() or done.stdout.strip()).splitlines() or ["no message"]
    return with_keywords(lines[-1].removeprefix("homcert: ").removesuffix("; see homcert --help"))


def flags(keys: Mapping[str, Any]) -> list[str]:
    words = []
    for key, value in in_order(keys):
        flag = "--" + key.replace("_", "-")
        if not isinstance(value, bool | np.bool_):
            words += [flag, flag_text(key, value)]
        elif value:
            words.append(flag)
        elif key in OPPOSITES:
            words.append(OPPOSITES[key])
    return words


def path_text(path: Path | None) -> str | None:
    return None if path is None else os.fsdecode(path_bytes(path))


def recipe_flags(recipe: GivenRecipe | None, keys: Mapping[str, Any], folder: str) -> list[str]:
    """A recipe that is a dict gets a file in `folder`."""
    if recipe is None:
        return flags(keys)
    off = [key for key in ("invert", "triangulate", "transpose") if keys.get(key) is False]
    if not isinstance(recipe, Mapping):
        if off:
            raise InputError(
                f"{off[0]}=False cannot override a recipe's file here; give the recipe as a dict"
            )
        return flags({**keys, "recipe": path_text(recipe)})
    written = {key: value for key, value in in_order(recipe) if key not in off}
    if not isinstance(written.get("region", True), bool):
        written["region"] = os.path.abspath(written["region"])
    path = os.path.join(folder, "recipe")
    with open(path, "w") as file:
        json.dump(written, file, default=lambda value: flag_text("recipe", value))
    return flags({**keys, "recipe": path})


def as_file(source: Source, folder: str) -> str:
    """An array is saved in `folder`, as the file whose hash a certificate has for it."""
    if isinstance(source, bytes):
        return os.fsdecode(source)
    path = os.path.join(folder, source.name)
    np.save(path, source.samples)
    return path


@contextmanager
def scratch_folder() -> Iterator[str]:
    """Errors name the files in it without the folder, which is gone by the time that they are read."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            yield folder
        except InputError as error:
            raise InputError(str(error).replace(folder + os.sep, "")) from None
