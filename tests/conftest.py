"""The public instances as a fixture, and the rule that CI may not skip the tests that use them."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def real_data():
    """The folder of public instances, which holds `cordeau/` and `paratransit/`."""
    folder = os.environ.get("RDARP_DATA")
    if not folder:
        pytest.skip("needs the public instances: set RDARP_DATA to their folder (docs/study.md)")
    if not all(Path(folder, part).is_dir() for part in ("cordeau", "paratransit")):
        pytest.fail(f"RDARP_DATA is {folder}, which does not hold cordeau/ and paratransit/")
    return Path(folder).resolve()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """With RDARP_REQUIRE_DATA set, a real-data test that skips, for whatever reason, fails."""
    report = yield
    uses_data = "real_data" in getattr(item, "fixturenames", ())
    skipped = report.skipped and not hasattr(report, "wasxfail")
    if skipped and uses_data and os.environ.get("RDARP_REQUIRE_DATA"):
        report.outcome = "failed"
        report.longrepr = f"RDARP_REQUIRE_DATA is set, but this test skipped. {report.longrepr[2]}"
    return report
