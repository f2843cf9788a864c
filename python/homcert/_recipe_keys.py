"""Made by `./run generate`, from common/recipe/keys.cpp."""

from collections.abc import Sequence
from typing import Any, Literal, TypedDict


class RecipeKeys(TypedDict, total=False):
    """The keys of a recipe, which the functions take as keywords. A sequence has a value for each marker."""

    protocol: Literal["synbot"]
    series: int
    axes: str
    channel: int | Sequence[int]
    frame: int
    z_range: str | Sequence[int]
    project: Literal["none", "max"]
    names: str | Sequence[str]
    rolling_ball: float | Sequence[float]
    median: int | Sequence[int]
    gaussian: float | Sequence[float]
    top_hat: int | Sequence[int]
    dog: float | Sequence[float]
    threshold: float | str | Sequence[float | str]
    invert: bool
    punctum_min_size: int | Sequence[int]
    punctum_max_size: int | Sequence[int]
    exclude_edges: bool
    fill_holes: bool
    exclude_border: bool
    grow: float | Sequence[float]
    within: Any  # a channel's number, an array or a path
    within_threshold: float | str
    within_margin: float
    outside: Any  # a channel's number, an array or a path
    outside_threshold: float | str
    outside_margin: float
    region_planes: Literal["all", "own"]
    width: float
    pixel_size: float | Sequence[float]
    min_size: int
    max_size: int
    connectivity: Literal["full", "face"]
    circles: bool
    triangulate: bool
    transpose: bool
    prominence: float
    distance: bool
    max_degree: int
    stop_at: float
