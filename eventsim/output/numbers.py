"""Numbers as people write them."""

import math
import re
from decimal import Decimal
from typing import Any

_SCALES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"))
_PERCENTAGE = re.compile(
    r"(^|[_ .])(ratio|combined|rate|probability|share|utilisation|growth|lift|return|avt|capital_to)($|[_ ])"
)
_NOT_PERCENTAGE = re.compile(r"return_period|expected_return|(?<!_to)_premium|_id$")
_LABEL = re.compile(r"(^|[_.])(id|path|seq|day|year|cause|seed|insurer|insured|broker)$")


def is_percentage(name: str) -> bool:
    """In a name such as `quota_share mean`, only the last word is ours. The rest is the user's."""
    figure = name.rpartition(" ")[2]
    return bool(_PERCENTAGE.search(figure)) and not _NOT_PERCENTAGE.search(figure)


def is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def is_label(name: str) -> bool:
    """Whether a column's numbers name things, as years and paths do."""
    return bool(_LABEL.search(name))


def short(value: float | Decimal) -> str:
    """1.2bn, 345m, 12,345 or 0.0821."""
    size = abs(float(value))
    if not math.isfinite(size) or size >= 1e15:
        return f"{float(value):.3g}"
    for scale, suffix in _SCALES:
        if size >= scale * 0.9995:
            return f"{float(value) / scale:#.3g}".removesuffix(".") + suffix
    if size >= 1000 or value == int(value):
        return f"{float(value) + 0.0:,.0f}"
    return f"{value:.2f}" if isinstance(value, Decimal) else f"{value:.4g}"


def percentage(value: float) -> str:
    return f"{value:.2%}" if abs(value) < 0.1 else f"{value:.1%}"


def cell(value: Any, name: str, exact: bool = False) -> str:
    """A value of the column `name`. `exact` keeps every cent, and leaves fractions as they are."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return str(value) if is_label(name) else f"{value:,}"
    if not isinstance(value, float | Decimal):
        return str(value)
    if exact and isinstance(value, Decimal):
        return f"{value:,}"
    if exact:
        return f"{value:,.2f}" if 1e4 <= abs(float(value)) < 1e16 else f"{value:.6g}"
    return percentage(value) if isinstance(value, float) and is_percentage(name) else short(value)
