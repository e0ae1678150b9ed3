"""Small books, and ways to read a run."""

import eventsim


def listed(rows, premium=None, **options):
    """A class whose claims are these rows. Amounts alone are one year each."""
    rows = [row if isinstance(row, dict) else {"year": 2000 + at, "amount": row} for at, row in enumerate(rows)]
    columns = {key: key for key in ("year", "date", "event", "sum_insured") if key in rows[0]}
    return {"claims": {"inline": rows, **columns, **options}} | ({"premium": premium} if premium else {})


def drawn(count, severity, **more):
    frequency = count if isinstance(count, dict) else {"distribution": "poisson", "mean": count}
    return {"frequency": frequency, "severity": severity, **more}


def once(values, weights):
    return drawn(
        {"distribution": "fixed", "count": 1}, {"distribution": "empirical", "values": values, "weights": weights}
    )


def scenario(classes, programmes=None, **more):
    return {"model": "treaty", "classes": classes, "programmes": programmes or {}, **more}


def run(classes, programmes=None, name=None, **more):
    return eventsim.run(scenario(classes, programmes, **more), name=name).name


def by(key, name, view, **where):
    frame = eventsim.show(name, view)
    frame = frame.filter(**where) if where else frame
    return {row[key]: row for row in frame.iter_rows(named=True)}


def column(name, view, figure, **where):
    frame = eventsim.show(name, view)
    return [float(each) for each in (frame.filter(**where) if where else frame)[figure]]


def quota(share, **terms):
    return {"type": "quota_share", "share": share, **terms}


def per_risk(limit, attachment, **terms):
    return {"type": "per_risk_xl", "attachment": attachment, **({"limit": limit} if limit else {}), **terms}


def catastrophe(limit, attachment, **terms):
    return per_risk(limit, attachment, **terms) | {"type": "catastrophe_xl"}


def stop_loss(**terms):
    return {"type": "aggregate_xl", **terms}
