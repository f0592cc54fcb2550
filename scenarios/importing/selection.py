"""Which lines are deliveries, with an account of all the others."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache

from cohaul.scenarios.errors import InputError, Problems, shown, suggestion
from cohaul.scenarios.importing.exports import Export, Fault
from cohaul.scenarios.importing.headings import NAMED
from cohaul.scenarios.importing.layouts import FACTOR, ONLY
from cohaul.scenarios.importing.options import ImportOptions, flag
from cohaul.scenarios.importing.spellings import number_key
from cohaul.scenarios.importing.weights import Formula, Row
from cohaul.scenarios.wording import a_few, figure, listed, plural

_VOID = re.compile(
    r"(?i)cancel|void|delet|reject|refus|declin|fail|return|undeliver|\bnot (deliver|ship)"
    r"|^draft( order| invoice)?$|^quot(e|ation)|^estimate$"
    r"|credit(?![ -]*(approv|check|hold|releas|ok|card|sale|limit|terms))"
)
_NOT_VOID = re.compile(
    r"(?i)\b(no|not|non|without|part\w*)[ _-]+(?!deliver|ship)\w+|returnable|or return"
    r"|(empties|crates?|pallets?|kegs?) return\w*"
)
UNREADABLE, RETURNS, EMPTY = "cannot be read", "returns", "0 kg"
NO_ORDERS = "totals, notes and headers"
SKIP = "To leave out the lines that cannot be read, and count them, give --skip-unreadable."


@dataclass
class Tally:
    lines: int = 0
    kg: float = 0.0  # of those whose weight could be read

    def add(self, line: Row) -> None:
        self.lines += 1
        self.kg += line["kg"] if isinstance(line.get("kg"), float) else 0.0


@dataclass
class LineCounts:
    """The lines and kg that were read, that were left out (by reason), and that were kept."""

    read: Tally = field(default_factory=Tally)
    left_out: dict[str, Tally] = field(default_factory=dict)
    kept: Tally = field(default_factory=Tally)


def apply_formula(export: Export, formula: Formula) -> None:
    for line in export.rows:
        factors = [line.get(FACTOR + name) for name in formula.columns]
        if None in factors:
            name = FACTOR + formula.columns[factors.index(None)]
            line["kg"] = export.fault(line, name, _missing(export, name))
        elif faults := [factor for factor in factors if isinstance(factor, Fault)]:
            line["kg"] = faults[0]
        else:
            figures = [line[FACTOR + name] for name in formula.columns]
            sign = -1 if min(figures, default=0) < 0 else 1  # a return may have two minus signs
            number = 1.0 if formula.number is None else formula.number
            line["kg"] = sign * abs(math.prod(figures)) * number


def _missing(export: Export, name: str) -> str:
    if name in export.columns:
        return "is empty. Fill it in."
    return (
        f"has no {shown(name.removeprefix(FACTOR))}, as nothing in it matches a list's row. Name "
        'the columns that should match, as in --column "Their heading=product_number".'
    )


@cache
def is_void(status: str) -> bool:
    """Whether a status means no delivery: `Refused` does, `Delivered - no returns` does not."""
    return bool(_VOID.search(_NOT_VOID.sub("", status)))


class Selection:
    def __init__(self, exports: Sequence[Export], options: ImportOptions) -> None:
        self.account, self.kept = LineCounts(), dict[Export, list[Row]]()
        self._options, self._exports = options, exports
        self._wanted = {name: set(map(number_key, v)) for name, v in options.only.items()}
        self.faults: list[Fault] = []  # of the lines that are left out
        self._first: dict[str, Row] = {}  # of the lines left out for each reason
        self._check_filters()
        for export in exports:
            self.kept[export] = [line for line in export.rows if self._keeps(export, line)]
            if export.skipped:
                self.account.read.lines += export.skipped
                self.account.left_out.setdefault(NO_ORDERS, Tally()).lines += export.skipped

    def _keeps(self, export: Export, line: Row) -> bool:
        self.account.read.add(line)
        if (
            reason := self._filtered(export, line)
            or self._void(line)
            or self._no_delivery(export, line)
        ):
            self.account.left_out.setdefault(reason, Tally()).add(line)
            self._first.setdefault(reason, line)
            return False
        self.account.kept.add(line)
        return True

    def _filtered(self, export: Export, line: Row) -> str | None:
        first, last, day = self._options.first, self._options.last, line.get("date")
        if isinstance(day, date):
            if first and day < first:
                return f"before {first}"
            if last and day > last:
                return f"after {last}"
        for name, values in self._wanted.items():
            if not self._is_for(export, name):
                continue
            if (
                not isinstance(value := _cell(line, name), Fault)
                and number_key(value) not in values
            ):
                return f"another {name}"
        return None

    def _void(self, line: Row) -> str | None:
        """The reason to drop a line whose status voids it, unless --only asks for that status."""
        asked = [self._wanted[name] for name in self._wanted if ONLY + name in line]
        for _, status in line.get("status", ()):
            if is_void(status) and not any(number_key(status) in values for values in asked):
                return f"marked {shown(status)}"
        return None

    def _is_for(self, export: Export, name: str) -> bool:
        """Whether the --only filter `name` applies to a file: `a.City` is for file a alone."""
        named = [x for x in self._exports if name.casefold().startswith(f"{x.title.casefold()}.")]
        return not named or export in named

    def _no_delivery(self, export: Export, line: Row) -> str | None:
        kg = line.get("kg")
        if kg == 0:
            return EMPTY
        needed = [
            "date",
            "retailer",
            "kg",
            *(n for n in NAMED[1:] if n in export.columns or n in line),
        ]
        faults = [
            line.get(name) or export.fault(line, name, _missing(export, name))
            for name in (*needed, *(ONLY + name for name in self._wanted if ONLY + name in line))
            if name not in line or isinstance(line[name], Fault)
        ]
        if isinstance(kg, float) and not math.isfinite(kg):
            faults.append(export.fault(line, "kg", "its weight is too large. Mend it."))
        if faults:
            self.faults += faults[: 1 if self._options.skip_unreadable else None]
            return UNREADABLE
        return RETURNS if line["kg"] < 0 else None

    def _check_filters(self) -> None:
        """Refuse an --only column or value that the lines lack, as a typo would lose lines."""
        problems = Problems()
        for name, values in self._options.only.items():
            cells = {_cell(line, name) for export in self._exports for line in export.rows}
            found = {number_key(cell): cell for cell in cells if isinstance(cell, str)}
            for export in self._exports:
                has_it = ONLY + name in export.columns or any(_cell(x, name) for x in export.rows)
                if export.rows and self._is_for(export, name) and not has_it:
                    problems.add(export.place, f"its lines have no {shown(name)}, for --only.")
            for value in (value for value in values if number_key(value) not in found):
                hint = suggestion(value, filter(None, found.values()))
                problems.add(flag("--only", f"{name}={value}"), f"no line has that value. {hint}")
        problems.raise_any()

    def check_any_kept(self) -> None:
        if not self.account.kept.lines:
            left = [
                f"{plural(x.lines, 'line')} ({why})" for why, x in self.account.left_out.items()
            ]
            raise InputError(
                "There are no orders in these files. "
                + (f"Left out: {listed(left)}. " if left else "")
                + "One of them needs lines with a date, a customer, a product and a weight above 0."
            )

    def remarks(self) -> Iterator[str]:
        for reason, tally in self.account.left_out.items():
            lines, first = plural(tally.lines, "line"), self._first.get(reason, {})
            if reason.startswith("marked"):
                yield f"Left out {lines} {reason}."
            elif reason == EMPTY:
                yield f"Left out {lines} of 0 kg."
            elif reason == RETURNS:
                yield (
                    f"Left out {plural(tally.lines, 'return')} (negative lines) of "
                    f"{figure(-tally.kg)} kg in all, the first from {first['retailer']} on "
                    f"{first['date']}. If one corrects an order, take it off that order."
                )
            elif reason == UNREADABLE:
                yield f"Left out {lines} that cannot be read."
        kept = (line for lines in self.kept.values() for line in lines)
        marks = list(dict.fromkeys(mark for line in kept for mark in line.get("status", ())))
        statuses = [heading for heading, _ in marks if heading.rpartition(".")[2].lower() != "type"]
        if statuses[1:] or (marks and any(why.startswith("marked") for why in self._first)):
            yield (
                f"Lines marked {a_few([shown(status) for _, status in marks], 12)} all count as "
                f"deliveries. To choose, give {flag('--only', '='.join(marks[0]))} for each that "
                "should."
            )


def refuse(faults: Sequence[Fault], problems: Problems) -> None:
    try:
        for fault in dict.fromkeys(faults):
            problems.add(*fault)
        problems.raise_any()
    except InputError as error:
        raise InputError(f"{error}\n{SKIP}" if faults else str(error)) from None


def _cell(line: Row, name: str) -> str | Fault:
    """The value by which --only judges a line. The name is a heading, or else a field."""
    value: str | Fault = line.get(ONLY + name) or (name in NAMED and line.get(name)) or ""
    return value
