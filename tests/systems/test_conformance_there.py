"""The other system's checker, on the conformance files and the frozen ones."""

import pytest
import there
from programs import ROOT
from reference.conformance import LISTED
from reference.verdicts import disagreements


@pytest.mark.parametrize("folder", LISTED)
def test_the_checker_gives_the_expected_verdicts(folder):
    checker = there.STARTERS / "bin/homcert-check"
    assert list(disagreements(checker, ROOT / "certificates-spec" / folder)) == []
