"""Gives the checker forged certificates: soak.py [COUNT [SEED]], a million by default.

First comes every single edit of every true certificate, then random combinations of edits.
"""

import os
import sys
import tempfile
from itertools import count, islice
from pathlib import Path

from reference.conformance import FOLDER
from reference.forger import Trial, every_edit, random_edits
from reference.subjects import true_certificates

BUILD = Path(os.environ.get("HOMCERT_BUILD", Path(__file__).resolve().parents[1] / "build")).resolve()


def soak(trial: Trial, total: int, seed: int) -> None:
    names = list(true_certificates())
    for name in names:
        trial.run(name, islice(every_edit(name), total - len(trial.seen)))
    streams = {name: random_edits(name, seed) for name in names}
    for turn in count():
        if len(trial.seen) == total:
            return
        name = names[turn % len(names)]
        trial.run(name, islice(streams[name], min(2000, total - len(trial.seen))))


def main(total: int = 1_000_000, seed: int = 0) -> int:
    in_memory = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
    with tempfile.TemporaryDirectory(dir=in_memory) as scratch:
        trial = Trial(BUILD / "bin" / "homcert-check", Path(scratch), FOLDER / "sources")
        soak(trial, total, seed)
    for certificate in trial.falsely_accepted[:10]:
        print("FALSELY ACCEPTED", certificate)
    for outcome, times in trial.outcomes.most_common():
        print(f"{times:9}  {outcome}")
    tried, accepted = trial.outcomes.total(), trial.outcomes["verified"]
    print(f"tried {tried}, accepted {accepted}, falsely accepted {len(trial.falsely_accepted)}")
    return 1 if trial.falsely_accepted else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
