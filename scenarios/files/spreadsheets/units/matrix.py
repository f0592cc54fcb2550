"""The unit of a matrix of distances, from the words around it."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from typing import NamedTuple

from cohaul.scenarios.errors import Problems, shown, warn

KM_IN = {"km": 1.0, "miles": 1.609344, "metres": 0.001}
# For each unit, the words that mean it wherever they stand, and those that may mean something
# else in a sentence, as in "Mile End" or "M & S". "other" is all that cannot be converted.
_WORDS = {
    "km": ("km kms kilometre kilometres kilometer kilometers 公里 千米", ""),
    "miles": ("miles meilen millas 英里", "mile mi"),
    "metres": ("metres meters mètres 米", "metre meter m mtr mtrs metros"),
    "other": (
        "minutes mins seconds secs feet nautical 分钟 小时",
        "hours hour hrs hr h minute min second sec s day days ft yards yd yds nm nmi mph"
        " k 000 000s 10 100 1000 tens hundreds thousand thousands million millions 万"
        " kg tonnes litres pence cents % £ $ € ¥",
    ),
}
_TOKEN = re.compile(r"公里|千米|英里|分钟|小时|[米万%£$€¥]|(?:(?![\u4e00-\u9fff])[^\W_])+")
# Where a unit is expected: in brackets, or last after "in", "distance" or a mark.
_SET_OFF = re.compile(r"[(\[]([^()\[\]]*)[)\]]|(?:\bin |\bdistances? |[:,/] ?| - )([^\s()]+)$")


class Caption(NamedTuple):
    """A title, a note, or the corner."""

    place: str
    text: str
    is_corner: bool = False


def km_per_figure(captions: Iterable[Caption], sites: Collection[str], problems: Problems) -> float:
    """What to multiply the figures by. A unit other than km is converted or refused, and told."""
    stated: dict[str, Caption] = {}
    unclear = []
    for caption in captions:
        units = _units(caption, sites)
        lengths = [unit for unit in units if unit in KM_IN]
        if "other" in units and (not lengths or _qualifies(units["other"], caption)):
            fault = f"the unit {shown(units['other'])} is not km, miles or metres."
            problems.add(caption.place, f"{fault} Convert the figures to km, and mend the heading.")
        elif len(lengths) == 1:
            stated.setdefault(lengths[0], caption)
        elif lengths or "mileage" in caption.text.casefold():
            unclear.append(caption)
    if len(stated) > 1:
        (one, first), (other, second), *_ = stated.items()
        problems.add(second.place, f"says {other}, but {first.place} says {one}. Mend one of them.")
        return 1.0
    for unit, caption in stated.items():
        if unit != "km":
            note = f"so the figures are converted from {unit} to km, at {KM_IN[unit]} km each."
            warn(caption.place, f"it says {shown(caption.text)}, {note}")
        return KM_IN[unit]
    for caption in unclear:
        remedy = "If they are miles or metres, write that word in the matrix's corner."
        warn(caption.place, f"it says {shown(caption.text)}. The figures are read as km. {remedy}")
    return 1.0


def _units(caption: Caption, sites: Collection[str]) -> dict[str, str]:
    """Each unit that a caption names, with the word that does so."""
    text = caption.text
    for site in sites:
        if site in text and " " in site:  # such as "Miles Platting"
            text = text.replace(site, " ")
    text = unicodedata.normalize("NFKC", text).casefold().rstrip(". ")
    words = _TOKEN.findall(text)
    set_off = _TOKEN.findall(" ".join(" ".join(found) for found in _SET_OFF.findall(text)))
    if caption.is_corner or len(words) == 1:
        set_off = words
    units: dict[str, str] = {}
    for unit, (sure, unsure) in _WORDS.items():
        found = [w for w in words if w in sure.split()] + [
            w for w in set_off if w in unsure.split()
        ]
        if found:
            units[unit] = found[0]
    return units


def _qualifies(word: str, caption: Caption) -> bool:
    """Whether the word changes the length beside it, as in "nautical miles" or "100 km"."""
    return caption.is_corner or word in ("nautical", "000", "100", "1000", "hundreds", "thousands")
