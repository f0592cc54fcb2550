"""The format number of a stored scenario or plan. A file that states none is of format 1."""

from numbers import Real

from cohaul.scenarios.errors import InputError, shown

NEWEST = {"scenario": 1, "plan": 1}


def check_format(place: str, kind: str, stated: object) -> None:
    """Refuse a format that is invalid or too new. Call it first, as other faults may follow."""
    if stated is None:
        return
    if isinstance(stated, bool) or not isinstance(stated, Real) or stated % 1 or stated < 1:
        raise InputError(
            f"{place}: format {shown(stated)} is not a whole number above 0. "
            f"Write {NEWEST[kind]}, without quotes, or leave it out."
        )
    if not stated <= NEWEST[kind]:
        raise InputError(
            f"{place}: this {kind} is in format {shown(stated)}, which is newer than this cohaul "
            f"reads ({NEWEST[kind]}). Upgrade cohaul."
        )
