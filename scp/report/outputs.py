"""The files that a campaign leaves beside its store."""

from pathlib import Path

from scp.harness.records import Campaign
from scp.report.renderers.csv_tables import runs_csv, summary_csv
from scp.report.renderers.page import page
from scp.support.files import replacing


def write_outputs(campaign: Campaign, folder: Path) -> None:
    """Write runs.csv, summary.csv and report.html, each whole or not at all."""
    views = {"runs.csv": runs_csv, "summary.csv": summary_csv, "report.html": page}
    for name, view in views.items():
        content = view(campaign).encode(errors="backslashreplace")
        with replacing(folder / name) as file:
            file.write(content)
