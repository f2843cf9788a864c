"""With HOMCERT_FALLBACKS, a test that runs into one of the stated refusals is an expected failure."""

import pytest
from programs import FALLBACKS, REFUSED_HERE


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(call):
    report = yield
    if FALLBACKS and report.failed and (refusal := REFUSED_HERE.search(str(call.excinfo.value))):
        report.outcome, report.wasxfail = "skipped", refusal[0]
    return report
