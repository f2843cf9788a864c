"""Changes to a document that leave the original as it was."""

from typing import Any

Place = tuple[str | int, ...]
REMOVED = object()


def changed(node: Any, place: Place, value: Any) -> Any:
    """Copies only what lies on the way to `place`. The value REMOVED deletes what is there."""
    if not place:
        return value
    copy = node.copy()
    if len(place) > 1:
        copy[place[0]] = changed(node[place[0]], place[1:], value)
    elif value is REMOVED:
        del copy[place[0]]
    else:
        copy[place[0]] = value
    return copy


def edited(node: Any, path: str, value: Any) -> Any:
    """The same, with a place written as in "steps.0.h"."""
    return changed(node, tuple(int(key) if key.isdigit() else key for key in path.split(".")), value)
