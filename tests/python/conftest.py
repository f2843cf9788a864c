"""These tests are of the installed package: `./run test-wheel`."""

import matplotlib

matplotlib.use("agg")


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "ignore::homcert.CountWarning")
