"""From the deliver-or-not bits to quantities. `total` is the kg so far, by period and row."""

from cohaul.solver.compiling import kernel
from cohaul.solver.paper.problem import SLACK, Bits, Caps, Floats, Problem, Rows

LEAST_VIOLATION = 0.1  # what the smallest excess counts for


@kernel
def violation(excess: float, scale: float) -> float:
    """Score the `excess` over a limit: 0 if there is none, else a constant plus a linear term."""
    return LEAST_VIOLATION + excess / scale if excess > SLACK else 0.0


@kernel
def delivered(total: Floats, period: int, row: int) -> float:
    kg: float = total[period, row] - (total[period - 1, row] if period else 0.0)
    return kg


@kernel
def set_quantities(problem: Problem, bits: Bits, total: Floats) -> float:
    """Decode and repair delivery `bits` into cumulative kg in `total`. Returns the violation."""
    rows, caps = problem.rows, problem.caps
    periods, truckload = len(total), problem.fleet.capacity_kg[0]
    for period in range(periods):
        _cover(rows, bits, total, period)
        for cap in range(len(caps.kg)):
            _postpone(rows, caps, cap, bits, total, period)
    broken = 0.0
    for period in range(periods - 1, -1, -1):
        for cap in range(len(caps.kg)):
            excess = _excess(caps, cap, total, period)
            if excess > SLACK and period and not caps.carries_over[cap]:
                excess = _advance(rows, caps.member[cap], total, period, excess)
            broken += violation(excess, truckload)
        for row in range(total.shape[1]):
            broken += violation(total[period, row] - rows.most_kg[period, row], truckload)
    return broken


@kernel
def _cover(rows: Rows, bits: Bits, total: Floats, period: int) -> None:
    """Size a period's deliveries in `total` to last until each row's next, as storage allows."""
    for row in range(total.shape[1]):
        kg = total[period - 1, row] if period else 0.0
        if rows.least_kg[period, row] > kg:
            bits[period, row] = True
        if bits[period, row]:
            last, room = period, rows.most_kg[period, row] + SLACK
            while (
                last + 1 < len(total)
                and not bits[last + 1, row]
                and rows.least_kg[last + 1, row] <= room
            ):
                last += 1
            kg = max(kg, rows.least_kg[last, row])
        total[period, row] = kg


@kernel
def _excess(caps: Caps, cap: int, total: Floats, period: int) -> float:
    kg: float = -caps.kg[cap, period]
    for row in range(total.shape[1]):
        if caps.member[cap, row]:
            kg += total[period, row] if caps.carries_over[cap] else delivered(total, period, row)
    return kg


@kernel
def _postpone(rows: Rows, caps: Caps, cap: int, bits: Bits, total: Floats, period: int) -> None:
    """While a period exceeds a cap, defer kg that are not yet needed to the next period."""
    excess = _excess(caps, cap, total, period)
    for row in range(total.shape[1]):
        if excess <= SLACK or period + 1 == len(total):
            return
        early = total[period, row] - rows.least_kg[period, row]
        if caps.member[cap, row] and early > 0 and delivered(total, period, row) > 0:
            kept = max(rows.least_kg[period, row], total[period - 1, row] if period else 0.0)
            excess -= total[period, row] - kept
            total[period, row] = kept
            bits[period + 1, row] = True


@kernel
def _advance(rows: Rows, member: Bits, total: Floats, period: int, excess: float) -> float:
    """Deliver the excess a period earlier, where there is room. Return what could not be moved."""
    for row in range(total.shape[1]):
        if member[row] and excess > 0:
            before = total[period - 1, row]
            after = min(before + excess, total[period, row], rows.most_kg[period - 1, row])
            if after > before:
                total[period - 1, row] = after
                excess -= after - before
    return excess
