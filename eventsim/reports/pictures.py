"""A report's charts as SVG or PNG, each in a file of its own."""

import re
from collections.abc import Iterator
from pathlib import Path

from eventsim.reports.figures import Figure, Report

SUFFIXES = (".svg", ".png")
_WORDS_IN_A_NAME = 6


def files_for(report: Report, output: Path) -> Iterator[tuple[Path, Figure]]:
    """For charts.svg: charts-1-the-first-title.svg, and so on."""
    for number, figure in enumerate((each for each in report.figures if each.form != "table"), 1):
        words = re.findall(r"[a-z0-9]+", re.split(r"[:.,]", figure.title)[0].lower().replace("'", ""))
        yield output.with_stem("-".join([output.stem, str(number), *words[:_WORDS_IN_A_NAME]])), figure


def picture(figure: Figure, report: Report, suffix: str) -> bytes:
    import vl_convert

    from eventsim.reports import chart_library, charts

    chart, version = charts.whole(figure, report.figures).to_dict(validate=False), chart_library.version()
    if suffix.lower() == ".svg":
        return vl_convert.vegalite_to_svg(chart, vl_version=version).encode()
    return vl_convert.vegalite_to_png(chart, vl_version=version, scale=2)
