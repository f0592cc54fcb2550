"""The words in which people state units, and what each one measures."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple


class Measure(NamedTuple):
    dimension: str
    size: float | None  # in kg, km, hours, litres or the currency; None if that is ambiguous


class Term(NamedTuple):
    word: str
    below: bool  # whether it comes after "per"


_SIZES: dict[str, dict[str, float | None]] = {
    "money": {
        "£ $ € ¥ ₹ gbp eur usd cny rmb inr chf aud cad nzd sek nok dkk pln zar jpy 元": 1,
        "pound pounds euro euros dollar dollars yuan currency money": 1,
        "p pence penny ct cent cents ¢": 0.01,
        "c": None,
        "万元": 10_000,
    },
    "mass": {
        "kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes 千克 公斤": 1,
        "tonne tonnes t 吨": 1000,
        "g gram grams gramme grammes 克": 0.001,
        "lb lbs pound pounds": 0.45359237,
        "ton tons tonnage mt cwt oz 斤": None,
    },
    "length": {
        "km kms kilometre kilometres kilometer kilometers 公里 千米": 1,
        "m metre metres meter meters 米": 0.001,
        "mi mile miles mileage 英里": 1.609344,
        "ft feet yd yards nmi": None,
    },
    "time": {
        "hour hours h hr hrs 小时": 1,
        "minute minutes min mins 分钟": 1 / 60,
        "s sec secs second seconds 秒": 1 / 3600,
    },
    "fuel": {"litre litres liter liters l ltr 升": 1, "ml": 0.001, "gal gallon gallons": None},
    "pallets": {"pallet pallets plt plts 托盘": 1},
    "m3": {"m3 cbm": 1},
    "packs": {
        "case cases box boxes crate crates carton cartons tray trays cage cages bag bags": None,
        "sack sacks unit units piece pieces pcs ea bottles kegs dozen 箱 件": None,
    },
    "scale": {"k 000 000s thousand thousands": 1000, "million millions": 1e6, "万": 10_000},
    "percent": {"% percent": 1},
    "other": {"rad radians mpg knots hundreds 100 1000 unclear": None},
}
# Stretches of time and of work. None of them is a fixed number of another.
SPANS = {
    word: words[0]
    for words in map(
        str.split,
        (
            "day days 天 日",
            "week weeks wk wks 周",
            "month months mth fortnight quarter 月",
            "year years yr annum 年",
            "period periods",
            "season seasons",
            "route routes trip run shift truck vehicle van",
            "drop drops stop call delivery shipment visit",
        ),
    )
    for word in words
}
# Words that leave a figure's meaning as it is.
_PLAIN = re.compile(
    "in|of|and|the|x|each|avg|average|mean|expected|forecast|approx|est|estimated|optional"
    "|required|max|maximum|net|gross|metric|hh|mm|ss|clock|time|decimal|number|fraction|ratio"
    "|deg|degree|degrees|wgs|n|e|north|east|road"
)
_LONGHAND = {
    r"^units? ?:": "",
    r"\bc(?= ?/| per )": "cents",
    r"\bp/(h|hr|hour|d|day|w|wk|m)\b": "unclear",  # pence, or per?
    r"\b(week|wk|day|period|season|year|month) ?\d+|\b24 ?(hours?|hrs?|h)\b": "",
    r"\bmph\b": "miles per hour",
    r"\b(kmh|kph|kmph)\b": "km per hour",
    r"\bppm\b": "pence per mile",
    r"\bppl\b": "pence per litre",
    r"\btkm\b": "tonne km",
    r"\bmetric tons?\b": "tonnes",
    r"\bper ?cent\b": "%",
    r"\bdaily\b": "per day,",
    r"\b(hour|week|month|year|fortnight|quarter)ly\b": r"per \1,",
    r"\b(annual|annually|pa|p\.a)\b": "per year,",
    r"\bpw\b": "per week,",
    r"\b(an?|each|every) (?=hour|day|week|month|year|mile|km)|/|每": " per ",
    r"\b1[, ]000\b": "1000",
}
_NO_LABEL = re.compile(r"m3|\b(1[, ]?)?000|\b100|x1000|(per|/) ?\d+|\b20\d\d\b")
_TOKENS = re.compile(r"m3|000s\b|[^\W\d_]+|\d+(?:\.\d+)?|[,;%£$€¥₹¢]")

MEASURES: dict[str, list[Measure]] = {}
for _dimension, _sizes in _SIZES.items():
    for _words, _size in _sizes.items():
        for _word in _words.split():
            MEASURES.setdefault(_word, []).append(Measure(_dimension, _size))


def folded(text: object) -> str:
    return unicodedata.normalize("NFKC", str(text)[:200]).casefold()


@lru_cache(maxsize=4096)
def terms(text: str) -> tuple[Term, ...]:
    """Split text into possible unit words. A multiple, as in `per 100 km`, becomes `*100`."""
    text = folded(text).replace("_", " ")
    for short, long in _LONGHAND.items():
        text = re.sub(short, long, text)
    found, below = [], False
    for word, following in pairwise([*_TOKENS.findall(text), ""]):
        if word in ("per", ",", ";"):
            below = word == "per"
        elif word[0].isdecimal() and not word.startswith("000") and following in MEASURES:
            multiple = float(word) > 0 and (below or word in ("1", "100", "1000"))
            found.append(Term(f"*{word}" if multiple else word, below))
        elif word in MEASURES or not (word[0].isdecimal() or _PLAIN.fullmatch(word)):
            found.append(Term(word, below))
    return tuple(found)


def is_known(term: Term) -> bool:
    return term.word in MEASURES or term.word in SPANS or term.word[0] == "*"


def is_unit(cell: object) -> bool:
    """Whether a cell states a unit and nothing else, as `kg`, `(p/km)` and `in tonnes` do."""
    if not isinstance(cell, str) or not re.search(r"[^\d\s.,-]|000s|'000", cell):
        return False
    if re.search(r"\d", _NO_LABEL.sub("", folded(cell))):
        return False  # such as the period T1
    return bool(found := terms(cell)) and all(map(is_known, found))


def dimensions(term: Term) -> set[str]:
    return {measure.dimension for measure in MEASURES.get(term.word, ())}
