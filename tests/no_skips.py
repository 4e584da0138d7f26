"""The option `--no-skips`, with which a missing package or program cannot go unnoticed."""

import pytest


def pytest_addoption(parser):
    about = "fail each test that would be skipped, unless it is marked `never_runs`"
    parser.addoption("--no-skips", action="store_true", help=about)


def _judged(report, node):
    is_skipped = report.skipped and not hasattr(report, "wasxfail")
    if is_skipped and node.config.option.no_skips and not node.get_closest_marker("never_runs"):
        report.outcome, report.longrepr = "failed", f"--no-skips: {report.longrepr[2]}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return _judged((yield), item)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _judged((yield), collector)
