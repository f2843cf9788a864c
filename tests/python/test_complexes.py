"""Facets, simplex trees and sparse matrices."""

import gudhi
import numpy as np
import pytest
from known import PROJECTIVE_PLANE, ROOT, rows, verdict_of
from scipy import sparse

import homcert


def rips_tree(seed=0):
    points = np.random.default_rng(seed).random((25, 3))
    return gudhi.RipsComplex(points=points, max_edge_length=0.55).create_simplex_tree(3)


def gudhi_bars(tree, prime):
    tree.compute_persistence(prime, persistence_dim_max=True)
    return [rows(tree.persistence_intervals_in_dimension(k)) for k in range(tree.dimension() + 1)]


def boundaries(tree):
    cells = [
        [(s, level) for s, level in tree.get_simplices() if len(s) == k + 1]
        for k in range(tree.dimension() + 1)
    ]
    place = {tuple(s): i for degree in cells for i, (s, _) in enumerate(degree)}
    matrices = []
    for faces, simplices in zip(cells, cells[1:], strict=False):
        d = sparse.dok_array((len(faces), len(simplices)))
        for column, (s, _) in enumerate(simplices):
            for i in range(len(s)):
                d[place[tuple(s[:i] + s[i + 1 :])], column] = (-1) ** i
        matrices.append(d)
    return matrices, [[level for _, level in degree] for degree in cells]


@pytest.mark.parametrize("rename", [int, np.int16, "v{}".format, lambda v: -v, lambda v: v << 70])
def test_the_projective_plane_has_torsion(rename, tmp_path):
    plane = homcert.Facets([rename(vertex) for vertex in facet] for facet in PROJECTIVE_PLANE)
    result = homcert.homology(plane, ring="Z")
    assert (result.betti, result.torsion, result.count) == ([1, 0, 0], [[], [2], []], None)
    assert result.verdict["source"] == "compared" and result.labels is None
    assert homcert.homology(plane).betti == [1, 1, 1]
    result.save(tmp_path / "plane.hcert")
    assert verdict_of(tmp_path / "plane.hcert")["torsion"] == [[], ["2"], []]


def test_facets_from_an_array_and_a_file():
    assert homcert.homology(homcert.Facets(np.array(PROJECTIVE_PLANE)), ring="Z3").betti == [1, 0, 0]
    assert homcert.homology(ROOT / "samples" / "shapes" / "torus.facets", ring="Z").betti == [1, 2, 1]


@pytest.mark.parametrize("prime", [2, 11])
def test_a_simplex_tree_and_its_matrices_have_gudhis_bars(prime):
    tree = rips_tree()
    matrices, levels = boundaries(tree)
    expected = gudhi_bars(tree, prime)
    simplices, values = zip(*tree.get_simplices(), strict=True)
    for result in (
        homcert.barcode(tree, ring=f"Z{prime}"),
        homcert.barcode(homcert.Facets(simplices, values), ring=f"Z{prime}"),
        homcert.barcode(homcert.Facets(simplices), levels=values, ring=f"Z{prime}"),
        homcert.barcode(matrices, levels=levels, ring=f"Z{prime}"),
    ):
        assert list(map(rows, result.bars)) == expected
    for given in ([tree], [matrices], matrices):
        assert homcert.homology(*given, ring=f"Z{prime}").betti == tree.betti_numbers()


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.csc_array, sparse.lil_array, sparse.coo_array])
@pytest.mark.parametrize("dtype", ["i1", "u8", "f4"])
def test_sparse_formats(kind, dtype):
    d1, d2 = kind(np.zeros((1, 2), dtype)), kind(np.array([[4, 0], [0, 6]], dtype))
    assert homcert.homology(d1, d2, ring="Z").torsion == [[], [2, 12], []]


def test_entries_at_one_place_are_added_without_overflow():
    twice = sparse.coo_array((np.array([100, 100], "i1"), ([0, 0], [0, 0])), shape=(1, 1))
    assert homcert.homology(twice, ring="Z").torsion == [[200], []]
    assert twice.nnz == 2


def test_a_certificate_is_rejected_for_another_complex():
    tree, other = rips_tree(), rips_tree()
    matrices, levels = boundaries(tree)
    plain, filtered = homcert.homology(tree), homcert.barcode(tree)
    of_matrices = homcert.barcode(matrices, levels=levels)
    assert homcert.check(plain, [other]).betti == plain.betti
    assert homcert.check(filtered, other).verdict["source"] == "compared"
    assert homcert.check(of_matrices, matrices, levels=levels).verdict["source"] == "compared"
    other.assign_filtration(max(other.get_simplices(), key=lambda item: len(item[0]))[0], 9)
    levels[-1][0] = 9
    for certificate, sources, options in [
        (filtered, other, {}),
        (plain, tree, {"bars": True}),
        (of_matrices, matrices, {}),
        (plain, rips_tree(1), {}),
        (plain, matrices, {}),
        (plain, np.ones((2, 2)), {}),
        (of_matrices, matrices, {"levels": levels}),
        (homcert.homology(matrices), [-matrices[0].tocsr(), *matrices[1:]], {}),
    ]:
        with pytest.raises(homcert.Rejected, match="source|barcode"):
            homcert.check(certificate, sources, **options)
    with pytest.raises(homcert.Unchecked, match="by itself"):
        homcert.check(plain, tree, recipe={"threshold": 3})


ONE = sparse.csr_array([[1]])
BAD = {
    "none twice": lambda: homcert.homology(homcert.Facets([[1, 1]])),
    "not 0.5": lambda: homcert.Facets([[0, 1, 0.5]]),
    "list of its vertices": lambda: homcert.Facets([0, 1]),
    "needs `levels`": lambda: homcert.barcode(homcert.Facets([[0]])),
    "always enter first": lambda: homcert.barcode(homcert.Facets([[0]], [1]), sublevel=False),
    "one level for each": lambda: homcert.barcode(homcert.Facets([[0]], [1, 2])),
    "enters before": lambda: homcert.barcode(homcert.Facets([[0, 1], [0]], [1, 2])),
    "finite": lambda: homcert.barcode(homcert.Facets([[0]], [np.nan])),
    "too large for a float": lambda: homcert.Facets([[0]], [2**53 + 1]),
    "`threshold` does not apply": lambda: homcert.homology(homcert.Facets([[0]]), threshold=1),
    "whole numbers": lambda: homcert.homology(ONE / 2),
    "d2 has 2 rows": lambda: homcert.homology(ONE, sparse.csr_array((2, 1))),
    "d1.*d2|not zero|not a": lambda: homcert.homology(ONE, ONE),
    "lengths \\[1, 1\\]": lambda: homcert.barcode(ONE, levels=[[0]]),
    "cells": lambda: homcert.homology(sparse.coo_array((2**40, 1))),
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_input_names_its_cause(cause):
    with pytest.raises(homcert.InputError, match=cause):
        BAD[cause]()
