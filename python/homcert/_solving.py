"""Solve, and then have the checker verify the certificate against the same data, recipe and ring."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from . import _solver
from ._checking import thread_count
from ._complexes import complex_of, is_complex
from ._errors import InputError, warn_of, with_keywords
from ._recipe import GivenRecipe, RecipeKeys, recipe_of
from ._request import Request
from ._result import Result
from ._sources import region_of, sources_of
from ._verdict import UNLIMITED, verify

if TYPE_CHECKING:
    from typing_extensions import Unpack

Form = Literal["auto", "explicit", "compact"]


def homology(
    *data: Any,
    region: Any = None,
    recipe: GivenRecipe | None = None,
    ring: str = "Z2",
    form: Form = "compact",
    threads: int | None = None,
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
    """
    return certified(request_for(data, region, recipe, keys), False, ring, form, threads)


def synapses(
    *markers: Any,
    region: Any = None,
    recipe: GivenRecipe | None = None,
    ring: str = "Z2",
    form: Form = "auto",
    threads: int | None = None,
    **keys: Unpack[RecipeKeys],
) -> Result:
    """The verified count of the places where two or three markers all pass their thresholds.

    Each marker is an array or a path. Or give one image, and `channel=(1, 2)`, counted from 1. The other
    arguments are those of `homology`, but the form is by default "auto", as that of the command is.
    """
    if any(map(is_complex, markers)):
        raise TypeError("the markers must be arrays or paths, not a complex")
    return certified(request_for(markers, region, recipe, keys), True, ring, form, threads)


def barcode(
    *data: Any,
    sublevel: bool = False,
    levels: Any = None,
    region: Any = None,
    recipe: GivenRecipe | None = None,
    ring: str = "Z2",
    form: Form = "auto",
    threads: int | None = None,
    **keys: Unpack[RecipeKeys],
) -> Result:
    """The verified barcode of an image, of several markers, or of a filtered complex.

    Bright pixels enter first. With `sublevel=True` dark ones do, as in GUDHI and CubicalRipser.
    `prominence=P` also counts the peaks that stand at least P above the pass to a higher one.

    In a complex, low levels always enter first. Sparse matrices need `levels`, a list for each degree.
    The other arguments are those of `homology`, and `ring` must be a field.
    """
    if any(map(is_complex, data)):
        require_no_recipe(region, recipe, keys)
        return certified(Request(complex=complex_of(data, True, levels)), False, ring, form, threads)
    if levels is not None:
        raise InputError("`levels` is for facets or sparse matrices; an image's levels are its own values")
    if sublevel and not keys.setdefault("invert", True):
        raise InputError("sublevel=True means invert=True, so they cannot differ")
    return certified(request_for(data, region, recipe, {**keys, "barcode": True}), False, ring, form, threads)


def require_no_recipe(region: object, recipe: object, keys: Mapping[str, Any]) -> None:
    for key, value in {"region": region, "recipe": recipe, **keys}.items():
        if value is not None:
            raise InputError(f"`{key}` does not apply to a complex in memory")


def request_for(
    data: Sequence[Any], region: Any, recipe: GivenRecipe | None, keys: Mapping[str, Any]
) -> Request:
    if not data:
        raise TypeError("give an array, the path of a file, or a complex")
    if any(map(is_complex, data)):
        require_no_recipe(region, recipe, keys)
        return Request(complex=complex_of(data, False))
    keys = keys if region is None else {**keys, "region": True}
    request = Request(sources_of(data), region_of(region), recipe_of(recipe, keys))
    for source in (*request.sources, request.region):
        if isinstance(source, bytes):
            os.stat(os.fsdecode(source))  # for Python's own error
    return request


def certified(request: Request, colocalize: bool, ring: str, form: str, threads: int | None) -> Result:
    if form not in ("auto", "explicit", "compact"):
        raise InputError(f'`form` must be "auto", "explicit" or "compact", not {form!r}')
    if not isinstance(ring, str):
        raise InputError(f'`ring` must be text, such as "Z", "Z2" or "Z3", not {ring!r}')
    brief = request.is_brief()
    count = thread_count(threads) or int(brief)
    try:
        certificate = _solver.solve(request, colocalize, ring, form, count, brief)
    except ValueError as error:
        raise InputError(with_keywords(str(error))) from None
    # The limit on work is against strangers' certificates, and this one is the caller's own.
    options: dict[str, object] = {"ring": ring, "threads": count, "max_work": UNLIMITED}
    result = Result(certificate, verify(certificate, request, options, brief), request)
    warn_of(result.warnings, 2)
    return result
