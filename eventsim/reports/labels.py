"""Names as a reader of a report would write them."""

import re
from collections.abc import Collection, Iterable

import polars as pl

AS_WRITTEN = ("run", "step", "terms", "point", "firm", "risk")
_DEDUCTIBLE = re.compile(r"\bdeductible_(\d+)(\.\d\d)?\b")
_ABBREVIATIONS = {
    "xl": "XL",
    "avt": "AvT",
    "var": "VaR",
    "tvar": "TVaR",
    "aic": "AIC",
    "pml": "PML",
    "se": "standard error",
    "995": "99.5%",
}
_NAME = re.compile(r"(?<![\w.`'\"/=-])\w+_\w+(?:-\d+)?(?![\w`'\"/=-]|\.\w)")
_WORDS = re.compile(r"(?<=\w)_(?=\w)")


def in_a_sentence(text: str, names: Collection[str]) -> str:
    """`names` are those that the report's tables put in words. Keys, views and quoted text stay as they are typed."""
    text = _DEDUCTIBLE.sub(lambda found: f"a deductible of {int(found[1]):,}{found[2] or ''}", text)
    return _NAME.sub(lambda found: label(found[0]) if found[0] in names else found[0], text)


def names_in(tables: Iterable[pl.DataFrame]) -> set[str]:
    """Their headers, and the texts that `labels` rewords."""
    columns = [column for rows in tables for column in rows]
    texts = (each.drop_nulls().unique() for each in columns if each.dtype == pl.String and each.name not in AS_WRITTEN)
    return {each.name for each in columns} | {name for each in texts if not labels(each).equals(each) for name in each}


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
