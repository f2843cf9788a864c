"""summarise.py SAMPLES.csv VERDICTS OUTPUT.csv: the count of each sample, from VERDICTS/NAME.json."""

import csv
import json
import re
import sys
from pathlib import Path


def as_text(cell: str) -> str:
    """Keeps a spreadsheet from running the cell, even one that splits lines at semicolons."""
    return re.sub(r'(^|[;\r\n])([\s"]*)([=+@-])', r"\1\2'\3", cell)


def file_name(name: str) -> str:
    """A name as its files have it. What a path or Snakemake would act on becomes + and its code."""
    return re.sub(r"[^\w .-]", lambda found: f"+{ord(found[0]):X}+", name)


def read_samples(table: Path) -> dict[str, dict[str, str]]:
    """The rows, by the names of their files."""
    samples = {}
    with table.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            if not any(row.values()):
                continue
            if not all((row.get(column) or "").strip() for column in ("name", "red", "green")):
                raise ValueError("each row needs a name, a red and a green file")
            name = file_name(row["name"].strip())
            if name in samples:
                raise ValueError(f"the name {row['name']!r} is repeated")
            samples[name] = row
    if not samples:
        raise ValueError("no samples are listed")
    return samples


def main(samples: Path, verdicts: Path, output: Path) -> None:
    with output.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["name", "group", "count"])
        for name, row in read_samples(samples).items():
            verdict = json.loads((verdicts / f"{name}.json").read_text())
            table.writerow([as_text(row["name"]), as_text(row.get("group") or ""), verdict["count"]])


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
