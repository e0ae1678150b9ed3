"""Names as a reader of a report would write them."""

import re

import polars as pl

_DEDUCTIBLE = re.compile(r"\bdeductible_(\d+)(\.\d\d)?\b")
_ABBREVIATIONS = {
    "xl": "XL",
    "avt": "AvT",
    "var": "VaR",
    "tvar": "TVaR",
    "pml": "PML",
    "se": "standard error",
    "995": "99.5%",
}
_WORDS = re.compile(r"(?<=\w)_(?=\w)")


def in_a_sentence(text: str) -> str:
    return _DEDUCTIBLE.sub(lambda found: f"a deductible of {int(found[1]):,}{found[2] or ''}", text)


def label(name: str) -> str:
    name = _DEDUCTIBLE.sub(lambda found: f"deductible {int(found[1]):,}{found[2] or ''}", name)
    return re.sub(
        r"(?<![\w-])\w+(?![\w-])", lambda found: _ABBREVIATIONS.get(found[0], found[0]), _WORDS.sub(" ", name)
    )


def labels(names: pl.Series) -> pl.Series:
    """They are left as they are if two would then read alike."""
    if names.dtype != pl.String:
        return names
    worded = {name: label(name) for name in names.drop_nulls().unique()}
    return names.replace(worded) if len(set(worded.values())) == len(worded) else names
