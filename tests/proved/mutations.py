"""Random edits of a plain certificate over Z2. Most make it false, and some keep it true."""

import copy


def matrices(document):
    """Each matrix, with its numbers of rows and of columns."""
    before = document["complex"]["cells"]
    yield from zip(document["complex"]["d"], before, before[1:], strict=False)
    for step in document["steps"]:
        after = step["cells"]
        yield from zip(step["d"], after, after[1:], strict=False)
        yield from zip(step["f"], after, before, strict=True)
        yield from zip(step["g"], before, after, strict=True)
        yield from zip(step["h"], before[1:], before, strict=False)
        before = after


def flip(matrix, row, column):
    for entry in matrix:
        if entry[:2] == [row, column]:
            entry[2] = int(entry[2]) + 1
            return
    matrix.append([row, column, 1])


def some_matrix(document, rng):
    return rng.choice([shaped for shaped in matrices(document) if shaped[1] and shaped[2]])


def some_entries(document, rng):
    return rng.choice([matrix for matrix, _, _ in matrices(document) if matrix])


def flip_anywhere(document, rng):
    matrix, rows, columns = some_matrix(document, rng)
    flip(matrix, rng.randrange(rows), rng.randrange(columns))


def drop_entry(document, rng):
    matrix = some_entries(document, rng)
    matrix.pop(rng.randrange(len(matrix)))


def clear_matrix(document, rng):
    some_entries(document, rng).clear()


def respell(document, rng):
    matrix = some_entries(document, rng)
    rng.shuffle(matrix)
    value = int(matrix[0][2])
    matrix[0][2] = rng.choice([-value, value + 2, value + 2**62, str(value - 10**30), str(value + 1)])


def repeat_position(document, rng):
    matrix = some_entries(document, rng)
    matrix.append([*rng.choice(matrix)[:2], rng.randrange(2)])


def leave_shape(document, rng):
    matrix, rows, columns = some_matrix(document, rng)
    matrix.append([*rng.choice([(rows, 0), (0, columns)]), rng.randrange(2)])


def miscount_cells(document, rng):
    cells = rng.choice([document["complex"], *document["steps"]])["cells"]
    degree = rng.randrange(len(cells))
    cells[degree] = abs(cells[degree] + rng.choice([-1, 1]))


def resize_list(document, rng):
    listed = rng.choice(document["steps"])[rng.choice("dfgh")]
    listed[-1:] = rng.choice([[], [listed[-1], []]])


def drop_steps(document, rng):
    steps = document["steps"]
    start = rng.randrange(len(steps))
    del steps[start : rng.choice([start + 1, len(steps)])]


def change_claim(document, rng):
    claim = document["claim"]
    degree = rng.randrange(len(claim["betti"]))
    if rng.random() < 0.7:
        claim["betti"][degree] = abs(claim["betti"][degree] + rng.choice([-1, 1]))
    else:
        claim["torsion"][degree].append("2")


def link_three_cells(document, rng):
    """Gives a step's result three new cells, each the boundary of the next."""
    step = rng.choice(document["steps"])
    low, middle, high = step["cells"][:3]
    step["cells"][:3] = [low + 1, middle + 1, high + 1]
    flip(step["d"][0], low, middle)
    flip(step["d"][1], middle, high)


def shift_homotopy(document, rng):
    """Adds dk + kd to h, for a k of degree 2 with one entry. Only a side condition can notice."""
    step, before = document["steps"][0], document["complex"]
    cells, d = before["cells"], before["d"]
    degree = rng.choice([k for k in range(len(cells) - 2) if cells[k] and cells[k + 2]])
    low, high = rng.randrange(cells[degree]), rng.randrange(cells[degree + 2])
    for row, column, value in d[degree + 1]:
        if column == high and int(value) % 2:
            flip(step["h"][degree], row, low)
    for row, column, value in d[degree]:
        if row == low and int(value) % 2:
            flip(step["h"][degree + 1], high, column)


# How often each edit is drawn.
WEIGHTS = {
    flip_anywhere: 8,
    drop_entry: 4,
    clear_matrix: 1,
    respell: 2,
    repeat_position: 1,
    leave_shape: 1,
    miscount_cells: 1,
    resize_list: 1,
    drop_steps: 1,
    change_claim: 1,
    link_three_cells: 1,
    shift_homotopy: 5,
}


def mutant(document, rng):
    """An edited copy, and the name of the edit."""
    result = copy.deepcopy(document)
    (edit,) = rng.choices(list(WEIGHTS), list(WEIGHTS.values()))
    edit(result, rng)
    return result, edit.__name__
