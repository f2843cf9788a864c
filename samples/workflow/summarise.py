"""summarise.py SAMPLES.csv VERDICTS OUTPUT.csv: the count of each sample, from VERDICTS/NAME.json."""

import csv
import json
import re
import sys
from pathlib import Path


def as_text(cell: str) -> str:
    """Keeps a spreadsheet from running the cell, even one that splits lines at semicolons."""
    return re.sub(r'(^|[;\r\n])([\s"]*)([=+@-])', r"\1\2'\3", cell)


def main(samples: Path, verdicts: Path, output: Path) -> None:
    with samples.open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if any(row.values())]
    with output.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["name", "group", "count"])
        for row in rows:
            verdict = json.loads((verdicts / f"{row['name']}.json").read_text())
            table.writerow([row["name"], as_text(row.get("group") or ""), verdict["count"]])


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
