"""What other tools take from a result."""

import gudhi
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import persim
import pytest
from known import betti, grey, labelled, rows, sublevel_bars
from scipy import ndimage

import homcert


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("shape", [(50, 60), (12, 13, 14)])
def test_labels_and_objects_are_scipys(shape):
    mask = grey(shape) >= 58
    every, _ = labelled(mask)
    labels, count = labelled(np.bincount(every.ravel())[every] * mask >= 4)
    result = homcert.homology(mask, min_size=4)
    mask[:] = False  # a result does not depend on what becomes of its array
    assert count < every.max() and np.array_equal(result.labels, labels)
    table, axes, numbers = pd.DataFrame(result.objects), list("zyx"[-len(shape) :]), range(1, count + 1)
    assert list(table["label"]) == list(table["index"]) == list(numbers)
    assert list(table["size"]) == list(np.bincount(labels.ravel())[1:])
    assert np.allclose(table[axes], ndimage.center_of_mass(labels > 0, labels, numbers))
    boxes = ndimage.find_objects(labels)
    assert table[["min_" + axis for axis in axes]].values.tolist() == [
        [s.start for s in box] for box in boxes
    ]
    assert table[["max_" + axis for axis in axes]].values.tolist() == [
        [s.stop - 1 for s in box] for box in boxes
    ]


def test_peaks():
    result = homcert.barcode(np.array([[5, 1, 9, 7, 8], [0, 0, 0, 0, 0]]), prominence=4)
    assert result.count == 2
    assert result.objects[["y", "x", "birth", "death"]].tolist() == [(0, 2, 9, -np.inf), (0, 0, 5, 1)]
    assert result.labels.tolist() == [[2, 0, 1, 0, 0], [0] * 5]
    assert homcert.barcode(np.eye(3)).objects is None


@pytest.mark.parametrize("shape", [(40,), (9, 11), (5, 6, 7)])
def test_bars_and_their_pixels_are_gudhis(shape):
    image = np.random.default_rng(1).permutation(np.prod(shape)).reshape(shape)  # no ties, so no choice
    result = homcert.barcode(image, sublevel=True)
    cubes = gudhi.CubicalComplex(top_dimensional_cells=image)
    cubes.compute_persistence()
    for degree, pairs in enumerate(cubes.cofaces_of_persistence_pairs()[0]):
        ends = result.bars[degree][:, 1] < np.inf
        assert rows(result.bars[degree]) == rows(cubes.persistence_intervals_in_dimension(degree))
        theirs = np.stack(np.unravel_index(pairs, shape, order="F"), axis=-1)
        assert sorted(result.bar_pixels[degree][ends].tolist()) == sorted(theirs.tolist())
        assert (image[tuple(result.bar_pixels[degree][:, 0].T)] == result.bars[degree][:, 0]).all()
    assert result.bar_pixels[0][0].tolist() == [list(np.argwhere(image == 0)[0]), [-1] * len(shape)]
    assert homcert.check(result, image).verdict["source"] == "replayed"


def test_distances_and_shortened_barcodes():
    pores = np.array([0, 1, 1, 1, 1, 1, 0, 1, 1, 1, 0])
    assert homcert.barcode(pores, distance=True).bars[0].tolist() == [[9, -np.inf], [4, -1]]
    short = homcert.barcode(pores, distance=True, max_degree=0, stop_at=1)
    assert [bars.tolist() for bars in short.bars] == [[[9, -np.inf], [4, -np.inf]]]
    assert short.betti_at(1) == [2] and "not computed" in repr(short)
    with pytest.raises(homcert.Rejected, match="stops at 1"):
        short.betti_at(0)
    triangle = homcert.Facets([[0, 1], [1, 2], [0, 2], [0, 1, 2]], [1, 2, 3, 4])
    assert homcert.barcode(triangle, stop_at=3).bars[1].tolist() == [[3, np.inf]]
    assert len(homcert.barcode(triangle, max_degree=0).bars) == 1


def test_bright_first_bars_and_their_diagrams():
    image = grey((30, 30)).astype(float)
    result = homcert.barcode(image)
    assert [rows(-bars) for bars in result.bars] == list(map(rows, result.diagrams)) == sublevel_bars(-image)
    assert result.betti == [] and result.betti_at(50) == betti(image >= 50)


@pytest.mark.filterwarnings("ignore:dgm.*non-finite", "ignore:usetex")
def test_gudhi_and_persim_take_the_bars():
    image = grey((30, 30)).astype(float)
    bars, shifted = (homcert.barcode(given, sublevel=True).bars for given in (image, image + 0.25))
    assert [(degree.dtype, degree.shape[1]) for degree in bars] == [(float, 2)] * 3
    assert gudhi.bottleneck_distance(bars[0], shifted[0]) == pytest.approx(0.25)
    assert persim.bottleneck(bars[1], shifted[1]) == pytest.approx(0.25)
    gudhi.persistence_graphical_tools._gudhi_matplotlib_use_tex = False
    assert len(gudhi.plot_persistence_barcode(bars[0]).patches) == len(bars[0])
    drawn = gudhi.plot_persistence_diagram(bars[1])
    assert rows(bars[1]) in [rows(line.get_xydata()) for line in drawn.lines]
    axes = plt.subplots()[1]
    persim.plot_diagrams(bars, ax=axes)
    assert [len(points.get_offsets()) for points in axes.collections] == list(map(len, bars))


def test_outlines_go_round_the_counted_objects():
    image = np.zeros((3, 5, 6))
    image[1, 2, 3:5] = image[0, 0, 0] = 9
    result = homcert.homology(image, min_size=2)
    axes = result.plot()
    corners = np.concatenate(axes.collections[0].get_segments())
    assert len(corners) == 12 and (*corners.min(0), *corners.max(0)) == (2.5, 1.5, 4.5, 2.5)
    assert not result.plot(z=0).collections[0].get_segments()
    assert result.plot(z=0).images[0].get_array()[0, 0].tolist() == [1, 1, 1]
    image[0, 0, 0] = 8  # no longer the image that was counted, so it is not shown
    assert result.plot(z=0).images[0].get_array().max() == 0
    with pytest.raises(homcert.InputError, match="0 to 2"):
        result.plot(z=3)


@pytest.mark.parametrize("image", [grey((20, 20)), np.zeros((2, 2)), np.array([[np.inf, 0, 1]])])
def test_the_diagram_has_every_bar(image):
    result = homcert.barcode(image)
    axes = result.plot()
    axes.figure.canvas.draw()
    points = np.concatenate([points.get_offsets() for points in axes.collections])
    assert (
        len(points) == sum(map(len, sublevel_bars(-np.minimum(image, 1e9).astype(float))))
        and np.isfinite(points).all()
    )


def test_a_complex_is_drawn_as_its_betti_numbers():
    axes = homcert.homology(homcert.Facets([[0, 1], [1, 2], [0, 2], [3]])).plot()
    assert [bar.get_height() for bar in axes.patches] == [2, 1]


def test_the_summary_is_short_and_is_text():
    result = homcert.homology(np.eye(40), connectivity="face")
    assert repr(result).startswith("VERIFIED\n") and "40 objects" in repr(result)
    assert len(repr(result).splitlines()) < 10
    result._summary.append("<script>")
    assert "40 objects" in result._repr_html_() and "<script>" not in result._repr_html_()
