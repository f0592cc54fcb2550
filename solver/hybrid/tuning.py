"""Every tuned figure of the hybrid. `benchmarks/alliances.py` measures what a change does.

Temperatures are in the mean driving cost of a stop. Work is counted as in `solver/effort.py`.
"""

from typing import NamedTuple


class Evolution(NamedTuple):
    """Parameters of the genetic algorithm, and of how it divides the work budget."""

    racing: float = 0.1  # the share of it in which the starts and the kinds of fleet race
    least_race: float = 2e3  # the work for each row and period below which a race tells nothing
    handicap: float = 0.015  # of each smaller fleet, whose many routes are slower to settle
    race_margin: float = 0.025  # how far behind the race's leader a candidate may be, and go on
    breadth: float = 7e4  # the population is the root of the work per row and period over this
    large: float = 500  # above so many rows × periods it shrinks, with the root of the size
    small: float = 300  # below so many, restarts pay at any effort, so it is at least two
    small_initial: float = 0.45  # and the initial plans get no more of the budget than this
    kept_starts: int = 4  # it is no smaller than the number of starts, up to so many
    largest_population: int = 24  # however much work there is
    initial_share: float = 1.1  # the initial plans' share of it, over the root of their number
    generations: int = 4  # children for each place in the population
    remnant: float = 0.02  # what is left of the budget when no more children are started
    offspring: int = 4  # the most children that are annealed side by side
    inheriting: float = 0.8  # the chance that a child keeps to the truck sizes that it inherits
    closing: float = 0.3  # the chance of no trucks in a period, for half of the later initial plans
    spacing: float = 0.1  # the share of their legs in which survivors should differ, at first
    worth_polishing: float = 0.01  # how far above the best a plan may be, for the linear program
    polishing: float = 0.01  # the most of the budget that one linear program may take


class Cooling(NamedTuple):
    """The annealing schedule's parameters. A stage is a fraction of the way from hot to cold."""

    hot: float = 0.35  # where a plan built from nothing starts
    hottest: float = 0.5  # or one that may hire in-between trucks
    warm: float = 0.21  # where a given plan or a child starts
    cold: float = 0.025  # where all end
    most_fixed: float = 4.0  # trucks' fixed costs count in a stop's up to so many times the rest
    own_fleet: float = 0.75  # until when it keeps to its part of the fleet
    size_step: float = 1.45  # the ratio of one in-between truck's capacity to the next's
    most_sizes: int = 6  # the most such steps between two real types
    fade_from: float = 0.05  # in-between trucks start to lose their discount at this stage
    fade_until: float = 0.6  # and have lost it by this one
    most_rounds: int = 14  # between rounds the discount falls and the windows move
    round_work: float = 3e5  # the least work in a round, which repays the cost of starting it
    round_work_per_cell: float = 1e3  # and more for each row and period
    window: int = 3  # the least mean length, in periods, of the windows that a plan is cut into
    window_deliveries: float = 1.5  # the least, too, in mean intervals between a row's deliveries
    window_cells: int = 150  # and in rows × periods
    most_windows: int = 8


class Moves(NamedTuple):
    """How moves are drawn and made. Compiled code reads these, as `problem.tuning`."""

    # How often each move is drawn, in the order of their names in kernels/moves.py.
    shares: tuple[float, ...] = (0.22, 0.31, 0.05, 0.005, 0.03, 0.02, 0.275, 0.09)
    regrouping: float = 0.15  # the most chance of that move instead, with own trucks or tariffs
    regrouped_rows: int = 40  # about the most that it removes
    all_pickups: float = 0.6  # the chance that its new truck is sent to all their suppliers
    truck_markup: float = 2.0  # how much dearer than it is a further truck may look to it
    one_period: float = 0.3  # the chance that a move removes rows in its own period only
    few_periods: float = 0.45  # or in a few around it; otherwise in many
    few: int = 4  # a few is fewer than this on either side
    many: int = 13  # and many, fewer than this
    rows_in_a_period: int = 10  # about the most rows that a move removes in one period
    rows_in_a_span: int = 4  # and over several, where each takes more work
    all_suppliers: float = 0.7  # the chance of removing all of a retailer's rows, not one's
    pruning: float = 0.5  # the chance that emptied stops are removed before rows are reinserted

    least_nearby: int = 4  # a row tries from so many routes near its retailer
    most_nearby: int = 10  # up to so many
    kept_routes: int = 3  # the best that lot sizing is given, besides those that call there
    beam: int = 6  # the most labels that lot sizing keeps at a stage
    forwards: float = 0.3  # the chance that it runs forwards, where shipping early may pay
    detour_discount: float = 0.8  # the most that is let off a detour, which later rows may share
    discounting_detours: float = 0.7  # the chance of such a discount
    discounting_trucks: float = 0.75  # the same for a new or a larger truck
    noise: float = 0.15  # the widest random error in a route's detours, in half of the moves
    blink: float = 0.03  # the chance of overlooking the best position so far
    drop_guess: float = 0.7  # a drop with a new pickup is taken to cost this part of one without
    cheap_overloads: float = 0.25  # the chance of discounting them, as rebalancing may end them
    shun_tariffs: float = 0.5  # the chance of avoiding one that would take a shop's only call
    first_come: float = 0.3  # the chance that removed rows give up their claims on the supply

    rebalancing_gain: float = 1.2  # the most that rebalancing is expected to save, in stops' costs
    room_worth: float = 0.7  # what it makes of a kg of room or overload, in periods' holding
    least_gain: float = 0.2  # in temperatures: a smaller gain is not worth a shift of kg
    feasible_share: float = 0.4  # of the moves, which the price of overloading is steered towards
    price_step: float = 0.012  # how fast


EVOLUTION, COOLING, MOVES = Evolution(), Cooling(), Moves()
