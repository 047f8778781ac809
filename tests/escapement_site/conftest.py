import pytest

from estimators.views.report import downloads


@pytest.fixture
def _each_report_written_once(monkeypatch):
    """For tests that ask for one run's report again and again. Drawing it takes as long as 100 requests."""
    written, write = {}, downloads.report_file

    def once(report, suffix):
        if suffix not in written:
            written[suffix] = write(report, suffix)
        return written[suffix]

    monkeypatch.setattr(downloads, "report_file", once)
