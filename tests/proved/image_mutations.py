"""Random edits of the plain certificate of an image over Z2. Most make it false, and some keep it true."""

import copy

from reference.complexes import first_complex, sweep


def with_listed_sweep(document):
    result = copy.deepcopy(document)
    result["steps"][0]["field"] = sweep(document["complex"])
    return result


def some_pairs(document, rng):
    fields = [step["field"] for step in document["steps"] if step["field"] != "sweep"]
    return rng.choice([pairs for field in fields for pairs in field if pairs])


def flip_pixel(document, rng):
    mask = document["complex"]["mask"]
    y, x = rng.randrange(len(mask)), rng.randrange(len(mask[0]))
    mask[y] = mask[y][:x] + "10"[int(mask[y][x])] + mask[y][x + 1 :]
    if rng.random() < 0.7:
        for step in document["steps"]:
            if step["kind"] == "compact":
                step.pop("cells", None)


def change_connectivity(document, rng):
    other = "full" if document["complex"]["connectivity"] == "face" else "face"
    for key in rng.choice([["complex"], ["recipe"], ["complex", "recipe"]]):
        document[key]["connectivity"] = other


def change_size_filter(document, rng):
    document["recipe"][rng.choice(["min_size", "max_size"])] = rng.choice([0, 1, 2, 3, 5, 9, 2**64 - 1])
    if rng.random() < 0.6:
        del document["claim"]["count"]


def change_claim(document, rng):
    claim = document["claim"]
    node, key = rng.choice([(claim, "count"), (claim["betti"], rng.randrange(len(claim["betti"])))])
    node[key] = abs(node[key] + rng.choice([-1, 1]))


def drop_pair(document, rng):
    pairs = some_pairs(document, rng)
    pairs.pop(rng.randrange(len(pairs)))
    for step in document["steps"]:
        if step["kind"] == "compact":
            step.pop("cells", None)


def move_pair(document, rng):
    pair, end = rng.choice(some_pairs(document, rng)), rng.randrange(2)
    pair[end] = abs(pair[end] + rng.choice([-2, -1, 1, 2, 1000]))


def repeat_pair(document, rng):
    pairs = some_pairs(document, rng)
    pairs.append(rng.choice(pairs))


def shuffle_pairs(document, rng):
    rng.shuffle(some_pairs(document, rng))


def pair_at_random(document, rng):
    """Replaces the first field by incident pairs, taken greedily. Some of its V-paths may close."""
    field, taken = [], set()
    for d in first_complex(document["complex"]).d:
        incident = [[int(source), int(target)] for source, target in zip(*d.nonzero(), strict=True)]
        rng.shuffle(incident)
        pairs, targets = [], set()
        for source, target in incident:
            if source not in taken and target not in targets:
                pairs.append([source, target])
                taken.add(source)
                targets.add(target)
        field.append(pairs)
        taken = targets
    document["steps"] = [{"kind": "compact", "field": field}]


def make_compact(document, rng):
    """True, if the checker derives the very d' that the solver wrote."""
    steps = document["steps"]
    place = rng.randrange(len(steps))
    steps[place] = {"kind": "compact", "field": steps[place]["field"]}


def miscount_cells(document, rng):
    cells = rng.choice([step["cells"] for step in document["steps"] if step.get("cells")])
    cells[rng.randrange(len(cells))] += 1


def drop_entry(document, rng):
    matrices = [matrix for step in document["steps"] for key in "dfgh" for matrix in step.get(key, [])]
    matrix = rng.choice([matrix for matrix in matrices if matrix])
    matrix.pop(rng.randrange(len(matrix)))


def drop_step(document, rng):
    document["steps"].pop(rng.randrange(len(document["steps"])))


def insert_sweep(document, rng):
    document["steps"].insert(rng.randrange(2), {"kind": "compact", "field": "sweep"})


# How often each edit is drawn.
WEIGHTS = {
    flip_pixel: 6,
    change_connectivity: 1,
    change_size_filter: 3,
    change_claim: 1,
    drop_pair: 3,
    move_pair: 3,
    repeat_pair: 1,
    shuffle_pairs: 1,
    pair_at_random: 2,
    make_compact: 2,
    miscount_cells: 1,
    drop_entry: 3,
    drop_step: 1,
    insert_sweep: 1,
}


def mutant_by(weights, document, rng):
    """An edited copy, and the name of the edit."""
    while True:
        result = copy.deepcopy(document)
        (edit,) = rng.choices(list(weights), list(weights.values()))
        try:
            edit(result, rng)
        except IndexError:  # it has nothing of the kind that this edit chooses from
            continue
        return result, edit.__name__
