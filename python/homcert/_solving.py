"""Solve, and then have the checker verify the certificate against the same data, recipe and ring."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, get_args

from . import _solver
from ._checking import Limits, thread_count
from ._complexes import complex_of, is_complex
from ._errors import InputError, from_the_solver, warn_of
from ._recipe import GATES, GivenRecipe, recipe_of, settled
from ._recipe_keys import RecipeKeys
from ._request import Request
from ._result import Result
from ._sources import is_path, region_of, sources_of
from ._verdict import UNLIMITED

if TYPE_CHECKING:
    from typing_extensions import Unpack

Form = Literal["auto", "explicit", "compact"]  # in the order of the solver's StepForm
BARCODE_KEYS = {"barcode", "prominence", "distance", "max_degree", "stop_at"}


def homology(
    *data: Any,
    region: Any = None,
    recipe: GivenRecipe | None = None,
    ring: str = "Z2",
    form: Form = "compact",
    threads: int | None = None,
    max_work: int | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    **keys: Unpack[RecipeKeys],
) -> Result:
    """The verified homology of a mask, an image or a complex.

    `data` is a 2D or 3D array, the path of a file that `homcert solve` reads, `Facets`, a GUDHI simplex
    tree, or the sparse boundary matrices d1, d2, ... An image with more than two values is cut at Otsu's
    threshold, unless you give `threshold`.

    `region` is a mask or the path of a ROI file. `recipe` is a dict or the path of a recipe's file, and the
    other keywords, which are a recipe's keys, override it. `ring` is "Z", or Z and a prime.

    A compact proof is the quickest. With `form="explicit"` the checker multiplies out every identity, and
    with "auto" it does so unless the input is large.

    `max_work`, `timeout` and `max_memory` limit the checker, as in `check`, and not the solver.
    """
    limits = Limits(max_work, timeout, max_memory)
    return certified(request_for(data, region, recipe, keys), False, ring, form, threads, limits)


def synapses(
    *markers: Any,
    region: Any = None,
    recipe: GivenRecipe | None = None,
    ring: str = "Z2",
    form: Form = "auto",
    threads: int | None = None,
    max_work: int | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    **keys: Unpack[RecipeKeys],
) -> Result:
    """The verified count of the places where two or three markers all pass their thresholds.

    Each marker is an array or a path. Or give one image, and `channel=(1, 2)`, counted from 1.
    `within` and `outside` are each a channel's number, an array or a path. The other
    arguments are those of `homology`, but the form is by default "auto", as that of the command is.
    """
    limits = Limits(max_work, timeout, max_memory)
    if any(map(is_complex, markers)):
        raise TypeError("the markers must be arrays or paths, not a complex")
    listed = markers[0] if len(markers) == 1 and isinstance(markers[0], list | tuple) else ()
    if listed and all(is_path(marker) or getattr(marker, "ndim", 0) > 1 for marker in listed):
        markers = tuple(listed)
    return certified(request_for(markers, region, recipe, keys), True, ring, form, threads, limits)


def barcode(
    *data: Any,
    sublevel: bool | None = None,
    levels: Any = None,
    region: Any = None,
    recipe: GivenRecipe | None = None,
    ring: str = "Z2",
    form: Form = "auto",
    threads: int | None = None,
    max_work: int | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    **keys: Unpack[RecipeKeys],
) -> Result:
    """The verified barcode of an image, of several markers, or of a filtered complex.

    Bright pixels enter first. With `sublevel=True` dark ones do, as in GUDHI and CubicalRipser.
    `prominence=P` also counts the peaks that stand at least P above the pass to a higher one.

    `distance=True` gives the signed squared distances of the mask in place of the values, as for pores.
    `max_degree` and `stop_at` leave out the higher degrees and the later levels. A 1D array is a signal.

    In a complex, low levels always enter first. Sparse matrices need `levels`, a list for each degree.
    The other arguments are those of `homology`, and `ring` must be a field.
    """
    limits = Limits(max_work, timeout, max_memory)
    if any(map(is_complex, data)):
        shortening = {
            key: value
            for key, value in keys.items()
            if key in ("max_degree", "stop_at") and value is not None
        }
        require_no_recipe(
            region, recipe, {key: value for key, value in keys.items() if key not in shortening}
        )
        filtered = complex_of(data, levels)
        if filtered.levels is None:
            raise InputError(
                "a barcode needs `levels`: one for each facet, or for matrices a list for each degree"
            )
        if sublevel is not None and not sublevel:
            raise InputError("in a complex low levels always enter first, so sublevel=False does not apply")
        steps = recipe_of(None, {**shortening, "barcode": True}) if shortening else None
        return certified(Request(recipe=steps, complex=filtered), False, ring, form, threads, limits)
    if levels is not None:
        raise InputError("`levels` is for facets or sparse matrices; an image's levels are its own values")
    if sublevel is not None and keys.setdefault("invert", bool(sublevel)) != bool(sublevel):
        raise InputError("`sublevel` is another name for `invert`, so they cannot differ")
    return certified(
        request_for(data, region, recipe, {**keys, "barcode": True}), False, ring, form, threads, limits
    )


def require_no_recipe(region: object, recipe: object, keys: Mapping[str, Any]) -> None:
    for key, value in {"region": region, "recipe": recipe, **keys}.items():
        if value is not None:
            raise InputError(f"`{key}` does not apply to a complex in memory")


def with_gate_images(
    data: Sequence[Any], recipe: GivenRecipe | None, keys: Mapping[str, Any]
) -> tuple[Sequence[Any], Mapping[str, Any]]:
    """An array or a file for `within` or `outside` becomes a further source."""
    if recipe is None and not set(GATES) & set(keys):
        return data, keys
    arrays = {key: keys[key] for key in GATES if getattr(keys.get(key), "ndim", 0) > 0}
    named = settled(recipe_of(recipe, {**keys, **dict.fromkeys(arrays, True)}))
    images = {
        key: arrays.get(key, named.get(key)) for key in GATES if key in arrays or is_path(named.get(key))
    }
    last = len(data) - (named.get("outside") is True and "outside" not in images)
    return [*data[:last], *images.values(), *data[last:]], {**keys, **dict.fromkeys(images, True)}


def request_for(
    data: Sequence[Any], region: Any, recipe: GivenRecipe | None, keys: Mapping[str, Any]
) -> Request:
    if not data:
        raise TypeError("give an array, the path of a file, or a complex")
    if any(map(is_complex, data)):
        require_no_recipe(region, recipe, keys)
        return Request(complex=complex_of(data)._replace(levels=None))
    keys = keys if region is None else {**keys, "region": True}
    data, keys = with_gate_images(data, recipe, keys)
    steps = recipe_of(recipe, keys)
    if recipe is not None and "barcode" not in keys and BARCODE_KEYS & set(settled(steps)):
        raise InputError("this is the recipe of a barcode; give it to homcert.barcode")
    request = Request(sources_of(data), region_of(region), steps)
    for source in (*request.sources, request.region):
        if isinstance(source, bytes):
            os.stat(os.fsdecode(source))  # for Python's own error
        elif source is not None and source.samples.ndim == 1 and "barcode" not in keys:
            raise InputError(
                f"{source.name} has the shape {source.samples.shape}; only a barcode takes one axis"
            )
    return request


def certified(
    request: Request, colocalize: bool, ring: str, form: str, threads: int | None, limits: Limits
) -> Result:
    if form not in get_args(Form):
        raise InputError(f'`form` must be "auto", "explicit" or "compact", not {form!r}')
    if not isinstance(ring, str):
        raise InputError(f'`ring` must be text, such as "Z", "Z2" or "Z3", not {ring!r}')
    brief = request.is_brief()
    count = thread_count(threads) or int(brief)
    with from_the_solver():
        certificate = _solver.solve(request, colocalize, ring, get_args(Form).index(form), count, brief)
    # The default limit on work is against strangers' certificates, and this one is the caller's own.
    options: dict[str, object] = {"ring": ring, "threads": count, "max_work": UNLIMITED}
    options["bars"] = request.complex is not None and request.complex.levels is not None
    if request.complex is not None:
        request = request._replace(
            recipe=None
        )  # it is compared by itself, and the verdict says where it stops
    result = Result(certificate, limits.verify(certificate, request, options, brief), request)
    warn_of(result._own_warnings(), 2)
    return result
