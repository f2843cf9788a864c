"""Runs the checker that is extracted from Coq. `./run proofs` builds it."""

import json

from programs import run


def proved_check(*args, **options):
    """The proved checker's verdict, which must agree with its exit code."""
    result = run("homcert-proved-check", *args, **options)
    verdict = json.loads(result.stdout)
    assert result.returncode == ["verified", "rejected", "unchecked"].index(verdict["verdict"])
    return verdict
