"""A compiler launcher for the packaging tests: reuse_objects.py BUILD COMPILER ARGUMENTS...

Those tests build copies of the project, to test its build files. Where BUILD has compiled the same
source with the same definitions, and the copy's include path leads to the same headers, its object is
taken. All else is compiled, so a missing header still fails. HOMCERT_FULL_BUILDS=1 compiles everything.
"""

import json
import os
import re
import shlex
import sys

ROOT = os.path.realpath(os.path.join(os.path.dirname(__file__), "..", ".."))


def read(path: str) -> bytes | None:
    if not os.path.isfile(path):
        return None
    with open(path, "rb") as file:
        return file.read()


def same_text(copy: str, source: str) -> bool:
    """Whether the source and all that it includes from the project are the same in the copy."""
    seen = [source]
    for name in seen:
        text = read(os.path.join(copy, name))
        if text is None or text != read(os.path.join(ROOT, name)):
            return False
        included = re.findall(r'^\s*#\s*include "(.+)"', text.decode(), re.MULTILINE)
        seen += [header for header in included if header not in seen]
    return True


def meaning(words: list[str]) -> set[str]:
    return {word for word in words if word.startswith(("-D", "-std", "-f"))} - {"-DNDEBUG"}


def after(words: list[str], flag: str) -> str:
    return words[words.index(flag) + 1]


def sources_of(path: str, root: str) -> tuple[str, ...]:
    """The file, or those that a unity build lists in it, relative to the root."""
    listed = re.findall(r'#include "(/.+)"', (read(path) or b"").decode()) if "/Unity/" in path else [path]
    return tuple(os.path.relpath(os.path.realpath(source), os.path.realpath(root)) for source in listed)


def built_object(build: str, words: list[str]) -> bytes | None:
    with open(os.path.join(build, "compile_commands.json")) as file:
        entries = {sources_of(entry["file"], ROOT): entry for entry in json.load(file)}
    for copy in (word[2:] for word in words if word.startswith("-I")):
        sources = sources_of(after(words, "-c"), copy)
        entry = entries.get(sources)
        if entry is None:
            continue
        theirs = shlex.split(entry["command"])
        if meaning(theirs) == meaning(words) and all(same_text(copy, source) for source in sources):
            return read(os.path.join(entry["directory"], after(theirs, "-o")))
    return None


def main(build: str, words: list[str]) -> None:
    compiled = None if "HOMCERT_FULL_BUILDS" in os.environ else built_object(build, words)
    if compiled is None:
        os.execvp(words[0], words)
    with open(after(words, "-o"), "wb") as file:
        file.write(compiled)
    if "-MF" in words:
        with open(after(words, "-MF"), "w") as file:
            file.write(f"{after(words, '-o')}:\n")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
