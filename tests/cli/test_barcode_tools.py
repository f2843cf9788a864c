"""show, convert, perturb and info on the certificates of barcodes."""

import copy
import json
from random import Random

import numpy as np
import pytest
from programs import SANITIZED, check, homcert, plain, refusal, run
from reference.barcode_subjects import true_barcodes
from reference.complexes import Complex, first_complex, modulus_of
from reference.filtered import as_levels, first_ranks, never, reduced_bars, true_bars

CUT = ["degree-0-of-a-volume", "degree-1-of-a-volume", "degree-0-of-simplices"]
NAMES = [name for name in true_barcodes() if name not in CUT][:: 4 if SANITIZED else 1]


def saved(folder, document):
    path = folder / "given.json"
    path.write_text(json.dumps(document))
    return path


def solved(folder, image, *options):
    np.save(folder / "image.npy", image)
    homcert("barcode", folder / "image.npy", *options, "-o", folder / "c.hcert")
    return folder / "c.hcert"


def require_cycles_of_the_bars(certificate, document):
    """Filling in a bar's cycle at its birth must remove that bar, and filling in all must remove them all."""
    subject, prime = document["complex"], modulus_of(document)
    first, ranks, bars = first_complex(subject), first_ranks(subject), true_bars(document)
    shown = json.loads(homcert("show", certificate, "--generators", "--json").stdout)
    assert shown["claim"]["barcode"]["sizes"] == list(map(len, bars)) and "betti" not in shown["claim"]
    for k, group in enumerate(as_levels(subject, bars)):
        generators = [generator for generator in shown["generators"] if generator["degree"] == k]
        assert [generator["bar"] for generator in generators] == group
        cycles = np.zeros((first.cells[k], len(group)), dtype=object)
        for j, generator in enumerate(generators):
            for term in generator["cycle"]:
                cycles[term["cell"], j] = int(term["coefficient"])
                assert ranks[k][term["cell"]] <= bars[k][j][0]
        assert k == 0 or not (first.d[k - 1] @ cycles % prime).any()
        for filled in [*([j] for j in range(len(group))), list(range(len(group)))]:
            above = [*first.d, np.zeros((first.cells[k], 0), dtype=object)][k]
            d = [*first.d[:k], np.hstack([above, cycles[:, filled]])]
            later = [*ranks, []][k + 1] + [bars[k][j][0] for j in filled]
            left = reduced_bars(
                Complex([*first.cells[: k + 1], len(later)], d),
                [*ranks[: k + 1], later],
                never(subject),
                prime,
            )
            assert left[k] == [bar for j, bar in enumerate(bars[k]) if j not in filled]


@pytest.mark.parametrize("name", NAMES)
def test_conversions_keep_the_bars_and_show_has_a_cycle_for_each(tmp_path, name):
    document = true_barcodes()[name]
    given, expected = saved(tmp_path, document), as_levels(document["complex"], true_bars(document))
    homcert("convert", given, "-o", tmp_path / "c.hcert")
    assert plain(tmp_path / "c.hcert")["complex"]["filtration"] == document["complex"]["filtration"]
    homcert("convert", tmp_path / "c.hcert", "--matrices", "-o", tmp_path / "m.json")
    for path in "c.hcert", "m.json":
        assert check(tmp_path / path, "--bars")["bars"] == expected
    as_matrices = (tmp_path / "m.json").read_text()
    assert "sweep" not in as_matrices
    assert json.loads(as_matrices)["complex"]["filtration"]["ranks"] == first_ranks(document["complex"])
    require_cycles_of_the_bars(given, document)


@pytest.mark.parametrize("name", CUT)
def test_a_barcode_of_the_lower_degrees_is_shown_and_has_no_maps(tmp_path, name):
    given = saved(tmp_path, true_barcodes()[name])
    assert "not computed" in homcert("show", given).stdout
    assert "--max-degree" in refusal("show", given, "--generators")
    assert "--max-degree" in refusal("convert", given, "--matrices", "-o", tmp_path / "m.json")


@pytest.mark.parametrize("options", [[], ["--connectivity", "face", "--invert"], ["--form", "explicit"]])
def test_the_cycles_of_the_solvers_own_steps(tmp_path, options):
    image = np.random.default_rng(1).permutation(42).reshape(6, 7)
    certificate = solved(tmp_path, image, "--ring", "Z3", *options)
    require_cycles_of_the_bars(certificate, plain(certificate))


def test_what_show_prints_and_exports(tmp_path):
    certificate = solved(tmp_path, [[5, 5, 5, 0, 3], [5, 1, 5, 0, 0], [5, 5, 5, 0, 0]], "--prominence", 2)
    text = homcert("show", certificate, "--generators", "--export", tmp_path / "out").stdout
    for words in [
        "Levels: 4, from 5 to 0",
        "2 peaks",
        "H0 generator 1 (from 5 on)",
        "H1 generator 1 (from 5 to 1)",
    ]:
        assert words in text
    assert "% bar from 3 to 0\n" in (tmp_path / "out" / "cycles0.mtx").read_text()
    files = [tmp_path / "out" / name for name in ("d1.mtx", "d2.mtx", "levels.txt")]
    homcert("barcode", *files, "-o", certificate)
    assert check(certificate, "--bars")["bars"] == [[[-5, None], [-3, 0]], [[-5, -1]], []]


def test_perturb_and_info_say_what_to_use_instead(tmp_path):
    certificate = solved(tmp_path, [[1, 2]])
    (tmp_path / "delta").write_text("6 7 M\n0 0 0\n")
    assert "homcert barcode" in refusal(
        "perturb", certificate, tmp_path / "delta", "-o", tmp_path / "p.hcert"
    )
    for path in certificate, saved(tmp_path, plain(certificate)):
        assert "homcert show" in refusal("info", path)


@pytest.mark.parametrize("bars", [[], [[]], [[[0, 9]], [], []], [[[1, 0]], [], []]])
def test_show_refuses_bars_that_cannot_be(tmp_path, bars):
    document = plain(solved(tmp_path, [[1, 2]])) | {"claim": {"bars": bars}}
    assert "given.json" in refusal("show", saved(tmp_path, document))


def lists_in(node):
    if isinstance(node, list) and node:
        yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from lists_in(child)


@pytest.mark.parametrize("seed", range(10 if SANITIZED else 60))
def test_damaged_barcodes_are_shown_or_refused_by_name(tmp_path, seed):
    random = Random(seed)
    document = copy.deepcopy(random.choice(list(true_barcodes().values())))
    part = random.choice(
        [document["complex"], document["complex"]["filtration"], document["steps"], document["claim"]]
    )
    items = random.choice([*lists_in(part), *lists_in(document["claim"])][:12])
    place = random.randrange(len(items))
    items[place : place + 1] = random.choice([[], [items[place]] * 2, [random.choice([0, 1, 99])]])
    given = saved(tmp_path, document)
    for command in (
        ["show", "--generators", "--export", tmp_path],
        ["convert", "--matrices", "-o", tmp_path / "m.json"],
    ):
        result = run("homcert", *command, given)
        assert result.returncode == 0 or (result.returncode == 2 and "given.json" in result.stderr), (
            result.stderr
        )
