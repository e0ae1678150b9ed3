"""Currencies, scale words and percentages: beside a number, in a header, or in a title."""

import functools
import re
import unicodedata
from collections.abc import Iterable

import attrs

# ISO 4217, with the codes that claims files still hold from before the euro.
CURRENCY_CODES = frozenset(
    re.findall(
        r"\w+",
        """AED AFN ALL AMD ANG AOA ARS ATS AUD AWG AZN BAM BBD BDT BEF BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN
        BZD CAD CDF CHF CLF CLP CNH CNY COP CRC CUP CVE CYP CZK DEM DJF DKK DOP DZD EEK EGP ERN ESP ETB EUR FIM
        FJD FKP FRF GBP GEL GHS GIP GMD GNF GRD GTQ GYD HKD HNL HRK HTG HUF IDR IEP ILS INR IQD IRR ISK ITL JMD
        JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LTL LUF LVL LYD MAD MDL MGA MKD MMK MNT
        MOP MRU MTL MUR MVR MWK MXN MYR MZN NAD NGN NIO NIS NLG NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PTE PYG
        QAR RMB RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SIT SKK SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND
        TOP TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XCD XDR XOF XPF YER ZAR ZMW ZWG""",
    )
)
_SIGNS = {
    "£": "GBP", "€": "EUR", "₹": "INR", "₩": "KRW", "₽": "RUB", "₺": "TRY", "₪": "ILS", "฿": "THB", "₫": "VND",
    "₴": "UAH", "₦": "NGN", "US$": "USD", "A$": "AUD", "AU$": "AUD", "C$": "CAD", "CA$": "CAD", "NZ$": "NZD",
    "HK$": "HKD", "S$": "SGD", "R$": "BRL", "zł": "PLN", "Kč": "CZK", "Ft": "HUF", "SFr": "CHF", "Fr": "CHF",
    "Rp": "IDR", "円": "JPY", "元": "CNY", "RMB": "CNY", "NIS": "ILS", "Kr": "kr",
}  # fmt: skip
_SHARED_SIGNS = {
    "$": {"USD", "CAD", "AUD", "NZD", "HKD", "SGD", "MXN", "BMD", "ARS", "CLP", "COP"},
    "¥": {"JPY", "CNY"},
    "kr": {"DKK", "SEK", "NOK", "ISK"},
    "Rs": {"INR", "PKR", "LKR"},
}
# In lower case, only codes that are no words.
_COMMON = "usd|gbp|eur|jpy|chf|cad|aud|nzd|sek|nok|dkk|zar|inr|cny|hkd|sgd|brl|mxn|idr"
_SIGN = r"[A-Z]{0,2}[$£€¥₹₩₽₺₪฿₫₴₦]|円|元"
_CURRENCY = rf"{_SIGN}|{'|'.join(sorted(CURRENCY_CODES))}|(?i:{_COMMON})|zł|Kč|(?:[Kk]r|Ft|S?Fr|Rs|Rp)\.?"
_POWERS = {
    3: "k|thousands?|ths|tsd|tausend|milliers",
    5: "lakhs?",
    6: "m|mm|mn|mln|mio|millions?|millionen",
    7: "crores?",
    9: "b|bn|bln|billions?|mrd|mds?|milliards?|milliarden",
    12: "tn|trillions?",
}
_SCALE = rf"(?i:{'|'.join(_POWERS.values())})\.?"
_ZEROS = r"'0{4,14}|['`]?000(?:[,.' ]?000)*(?:'?s)?|[x\xd7*] ?1[,.' ]?000(?:[,.' ]?000)*|1[,.]?000s"
_PERCENT = r"%|(?i:pct|per ?cent(?:age)?)"
_LETTER = r"[^\W\d_]"
_TOKEN = re.compile(
    rf"(?<!{_LETTER})(?:(?P<prefix>[TtkKmM])(?P<prefixed>{_CURRENCY})|(?P<currency>{_CURRENCY})(?P<suffix>{_SCALE})?"
    rf"|(?P<word>{_SCALE}))(?!{_LETTER})|(?<![\d'`.,])(?P<zeros>{_ZEROS})(?![\d]|{_LETTER})"
    rf"|(?P<percent>%|(?<!{_LETTER})(?:{_PERCENT})(?!{_LETTER}))"
)
_FILLER = re.compile(r"(?i)\b(?:in|en|of)\b|[\W_]+")
# An amount that a title mentions, as in "claims above £1m", is no unit.
_AMOUNT = re.compile(
    rf"(?<![\d'`])(?:(?:{_CURRENCY}) ?)?(?!1[,.]?000s)(?<![x\xd7*])(?<![x\xd7*] )(?<![\d,.])"
    rf"[1-9][\d,.]*(?:[' ]\d{{3}}(?!s))*+ ?(?:{_SCALE}(?!{_LETTER}))?"
)
# A power of ten that is all that a heading or a bracket says, as in "in CHF 1,000", is one.
_POWER_IN_FIGURES = re.compile(
    rf"(?P<lead>(?:^|[(\[]|(?i:\b(?:in|en|units?)\b:?,?) ) ?(?P<before>{_CURRENCY})? ?)"
    rf"(?P<figures>1(?:[,.' ]?0)*) ?(?P<word>{_SCALE})?(?= ?(?P<after>{_CURRENCY})? ?(?:[)\].]|$))"
)
_SETTING = re.compile(r"[)\]]?\s*[:=,]\s*[1-9]?\d*[.,]?\d+\s*$")


@attrs.frozen
class Units:
    """`power` is of ten: 3 for thousands."""

    power: int = 0
    currency: str | None = None
    percent: bool = False

    def __bool__(self) -> bool:
        return self != Units()

    def over(self, other: "Units") -> "Units":
        return Units(self.power or other.power, self.currency or other.currency, self.percent or other.percent)


def _normal(text: str) -> str:
    return re.sub("[\u2018\u2019\u00b4]", "'", unicodedata.normalize("NFKC", text))


def _with_powers_as_zeros(text: str) -> str:
    def rewritten(found: re.Match[str]) -> str:
        power = found["figures"].count("0") + (only_units(found["word"] or "") or Units()).power
        is_a_unit = found["before"] or found["after"] or re.search(r"(?i)in|en|unit", found["lead"])
        return f"{found['lead']} '{'0' * power} " if is_a_unit and power >= 3 else found[0]

    return _POWER_IN_FIGURES.sub(rewritten, _normal(text))


def _units_of(token: re.Match[str]) -> Units:
    word = (token["word"] or token["suffix"] or token["prefix"] or "").rstrip(".").lower()
    power = next((power for power, words in _POWERS.items() if re.fullmatch(words, word)), 3 * (word == "t"))
    sign = token["currency"] or token["prefixed"]
    return Units(power or (token["zeros"] or "").count("0"), sign and currency_of(sign), bool(token["percent"]))


@functools.lru_cache(maxsize=4096)
def currency_of(sign: str) -> str:
    sign = sign.strip().rstrip(".")
    sign = sign.upper() if len(sign) == 3 and sign not in _SIGNS else sign
    return _SIGNS.get(sign, sign)


def combined(statements: Iterable[Units]) -> Units:
    return functools.reduce(Units.over, statements, Units())


def distinct_currencies(seen: Iterable[str]) -> dict[str, str]:
    """What each stands for. $ is USD beside USD, but a currency of its own beside both USD and CAD."""
    found = {each: each for each in seen}
    for sign, codes in _SHARED_SIGNS.items():
        if sign in found and len(meant := codes & found.keys()) == 1:
            found[sign] = meant.pop()
    return found


def only_units(text: str) -> Units | None:
    """None if the text holds anything else, or contradicts itself."""
    text, found = _normal(text), Units()
    for token in _TOKEN.finditer(text):
        units = _units_of(token)
        if units.power and found.power:
            return None
        if (
            units.currency
            and found.currency
            and len(set(distinct_currencies([units.currency, found.currency]).values())) > 1
        ):
            return None
        found = found.over(units)
    return None if _FILLER.sub("", _TOKEN.sub("", text)) else found


def _has_a_lone_b(text: str) -> bool:
    """Without a currency, (b) marks a footnote or a second column far more often than billions."""
    tokens = list(_TOKEN.finditer(text))
    return bool(tokens) and all((token["word"] or "").rstrip(".").lower() == "b" for token in tokens)


@functools.lru_cache(maxsize=2**16)
def of_header(header: str) -> tuple[str, Units]:
    """Its name, and the units before or after that."""
    text = _with_powers_as_zeros(header)
    if not _TOKEN.search(text) or _has_a_lone_b(text):
        return text, Units()
    starts = sorted({token.start() for token in _TOKEN.finditer(text)} - {0})
    for start in starts:
        if (units := only_units(text[start:])) and not re.fullmatch(r"(?i)ALL|TOP|TRY|PEN|MAD|SOS", text[start:]):
            return re.sub(r"(?i)[\W_](?:in|en)[\W_]*$", "", text[:start]), units
    if (first := _TOKEN.match(text)) and (first["percent"] or first["currency"]) and text[first.end() :].strip():
        return text[first.end() :], _units_of(first)
    return text, Units() if not (stated := of_title(text)) else stated[0]


def of_title(title: str) -> list[Units]:
    """Each statement of units in prose. A short word such as m counts only beside a currency or in brackets."""
    title = _with_powers_as_zeros(title)
    if (units := only_units(title)) and not _has_a_lone_b(title):
        return [units]
    if any(_SETTING.match(title, token.end()) for token in _TOKEN.finditer(title)):
        return []  # "Threshold (£m): 0.5" gives the unit of that figure alone
    text = _AMOUNT.sub("#", re.sub(r"(?i)\b(?:the|several|many|few) \w+", "", title))
    found, last_currency_end = [], None
    tokens = list(_TOKEN.finditer(text))
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        units = _units_of(token)
        if (word := token["word"]) and len(word.rstrip(".")) < 3:
            after_currency = last_currency_end is not None and not text[last_currency_end : token.start()].strip(" '")
            before_currency = following and following["currency"] and not text[token.end() : following.start()].strip()
            bracketed = re.search(r"(?:[(\[]|\bin )$", text[: token.start()])
            if not (after_currency or before_currency or (bracketed and word.lower() != "b")):
                continue
        may_be_a_word = token["currency"] and not re.fullmatch(rf"{_SIGN}|(?i:{_COMMON})", token["currency"])
        if may_be_a_word and not units.power and not re.search(r"(?:[(\[]|\bin |: ?)$", text[: token.start()]):
            continue  # as ALL, TOP and TRY are
        last_currency_end = token.end() if units.currency else None
        found += [units] * (not units.percent)
    return found
