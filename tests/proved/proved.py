"""Runs the checker that is extracted from Coq. `./run proofs` builds it."""

import json

from programs import run

IDENTITIES = {"d'd'=0", "fd=d'f", "dg=gd'", "fg=id", "gf+dh+hd=id", "fh=0", "hg=0", "hh=0"}
STEP_RULES = IDENTITIES | {"field", "nilpotency", "inverse", "filtration"}


def proved_check(*args, **options):
    """The proved checker's verdict, which must agree with its exit code."""
    result = run("homcert-proved-check", *args, **options)
    verdict = json.loads(result.stdout)
    assert result.returncode == ["verified", "rejected", "unchecked"].index(verdict["verdict"])
    return verdict


def outcome(verdict):
    """The results, or the check that failed. A rule of a step comes with the step."""
    if verdict["verdict"] != "rejected":
        return verdict["verdict"], verdict.get("bars", verdict.get("betti")), verdict.get("count")
    failed = verdict["failed"]
    return failed["check"], failed["step"] if failed["check"] in STEP_RULES else None
