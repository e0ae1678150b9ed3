"""A report as one page that needs no network."""

from html import escape

from eventsim.reports import page_parts, paper
from eventsim.reports.figures import Provenance, Report


def page(report: Report) -> str:
    if report.presentation.title:
        return paper.page(report)
    body = [
        f'<h1>{escape(report.title)}</h1><p class="answer">{escape(report.answer)}</p>',
        f'<p class="note">{escape(" ".join(dict.fromkeys(source.extent for source in report.sources)))}</p>',
        *(f'<p class="note">Caution: {escape(each)}</p>' for each in report.cautions),
        *(page_parts.section(figure, report) for figure in (*report.headlines, *report.figures)),
        "<h2>Where these figures come from</h2>",
        *map(_source, report.sources),
        *(page_parts.account(key, account) for key, account in report.accounts),
    ]
    return page_parts.whole(report.title, body)


def _source(source: Provenance) -> str:
    return (
        f"<h3>{escape(source.run)}</h3><details><summary>Scenario</summary><pre>{escape(source.scenario)}</pre></details>"
        + f"<p>Digest <code>{escape(source.digest)}</code><br>{escape(source.audit)}</p>" * bool(source.digest)
    )
