"""Random edits of the plain barcode of an image over Z2. Most make it false, and some keep it true."""

import contextlib
import copy

import image_mutations as of_masks
from reference.barcode_subjects import certify_barcode
from reference.filtered import never
from reference.forger import MISFITS, covered_up_barcode


def change_rank(document, rng):
    [ranks] = document["complex"]["filtration"]["ranks"]
    at = rng.randrange(len(ranks))
    ranks[at] = rng.choice([abs(ranks[at] - 1), ranks[at] + 1, rng.randint(0, never(document["complex"]))])
    for step in document["steps"]:
        if step["kind"] == "compact":
            step.pop("cells", None)


def change_level(document, rng):
    levels = document["complex"]["filtration"]["levels"]
    levels[rng.randrange(len(levels))] += rng.choice([-1, 1, 0.25, -0.25, 2**-40])


def change_order(document, rng):
    filtration = document["complex"]["filtration"]
    filtration["order"] = "ascending" if filtration["order"] == "descending" else "descending"
    if rng.random() < 0.8:
        filtration["levels"].reverse()


def change_mirror(document, rng):
    step = rng.choice([step for step in document["steps"] if step["kind"] == "compact"])
    step["mirror"] = sorted(set(step.get("mirror", [])) ^ {rng.choice([0, 0, 1, 1, 2, 3])})


def change_bar(document, rng):
    bars = rng.choice([bars for bars in document["claim"]["bars"] if bars])
    bar, end = rng.choice(bars), rng.randrange(2)
    bar[end] = abs(bar[end] + rng.choice([-1, 1]))


def move_bar(document, rng):
    lists = document["claim"]["bars"]
    bar = rng.choice([bars for bars in lists if bars]).pop()
    for _ in range(rng.randrange(3)):
        rng.choice(lists).insert(0, bar)


def change_count(document, rng):
    document["claim"]["count"] = abs(document["claim"].get("count", 1) + rng.choice([-1, 1]))


def change_recipe(document, rng):
    key, values = rng.choice(
        [
            ("prominence", [-1, 0, 1, 1.5, 2, 3, 5, 1e300]),
            ("stop_at", [0, 1, 2.5, 8, 9]),
            ("max_degree", [0, 1, 2, 7]),
        ]
    )
    document["recipe"][key] = rng.choice(values)
    document["version"] = rng.choice([2, 3, 3])
    if rng.random() < 0.6:
        document["claim"].pop("count", None)


def forge_fields(document, rng):
    """New steps, with mirrors at random, of which a pair may break the rule `filtration`."""
    if len(document["complex"]["filtration"]["ranks"][0]) > 9:
        raise IndexError("the reference is too slow for it")
    forms = ["sweep"] * (rng.random() < 0.8) + rng.choices(["mixed", "mixed", "mirror", "explicit"], k=3)
    head = {key: document[key] for key in ("version", "ring", "complex", "recipe")}
    document |= certify_barcode(head, " ".join(forms), rng.randrange(1000), slips=rng.choice([0, 0.1, 0.5]))


WEIGHTS = {
    change_rank: 8,
    change_level: 2,
    change_order: 1,
    change_mirror: 4,
    change_bar: 1,
    move_bar: 1,
    change_count: 1,
    change_recipe: 4,
    forge_fields: 8,
    of_masks.drop_pair: 1,
    of_masks.move_pair: 3,
    of_masks.repeat_pair: 1,
    of_masks.shuffle_pairs: 1,
    of_masks.pair_at_random: 1,
    of_masks.make_compact: 1,
    of_masks.miscount_cells: 1,
    of_masks.drop_entry: 2,
    of_masks.drop_step: 1,
    of_masks.insert_sweep: 1,
}


def barcode_mutant(document, rng):
    """An edited copy, and the name of the edit. Most changed ranks get a claim that fits their steps."""
    result, name = of_masks.mutant_by(WEIGHTS, document, rng)
    if name == "change_rank" and rng.random() < 0.8:
        with contextlib.suppress(*MISFITS):
            result = covered_up_barcode(copy.deepcopy(result))
    return result, name
