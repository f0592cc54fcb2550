"""The answer in plain words. The terminal, the reports and the dashboard all show this."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cohaul.games.wording import VERDICTS
from cohaul.report.blocks import Block, TextTable
from cohaul.scenarios import Scenario
from cohaul.scenarios.labels import GROUP_WIDTH, Labels, text_width
from cohaul.scenarios.table import TableScenario
from cohaul.scenarios.ties import is_cheaper
from cohaul.scenarios.wording import (
    a_few,
    amount,
    amounts,
    in_scale,
    listed,
    percent,
    plural,
    step_down,
)
from cohaul.verdicts.decision import Decision, RuleVerdict
from cohaul.verdicts.free_days import FreeDays
from cohaul.verdicts.recommendation import ADJUSTED

IN, ALONE, OUTSIDE = "in", "alone", "not in"
IN_A_WORD = {
    "stable": "holds",
    "not_refuted": "not refuted",
    "too_close": "too close",
    "unstable": "fails",
}
# For suppliers who may not see each other's books: it has no amount, and singles nobody out.
ANNOUNCED = {
    "stable": "It holds: no supplier or group was found that would gain by leaving.",
    "not_refuted": "No group that was tried would clearly gain by leaving. Not all were.",
    "too_close": "The plans found cannot tell whether some would gain by leaving.",
    "unstable": "Even so, at least one supplier or group would gain by leaving.",
}


@dataclass(frozen=True)
class SupplierCosts:
    """One supplier's costs. A figure is None where there is no such thing."""

    name: str
    today: float | None
    alone: float  # infinite where it has no feasible plan
    pays: float | None  # None for one that is not at the table
    place: str = IN  # followed by its alliance's number, where there are several
    others: Mapping[str, float] = field(default_factory=dict)  # its share by another rule

    @property
    def member(self) -> bool:
        return self.place not in (ALONE, OUTSIDE)


def position_grid(
    positions: Sequence[SupplierCosts], labels: Labels, total: bool = False
) -> TextTable:
    """A table of each supplier's costs and savings, leaving out the empty columns."""
    costs = [abs(cost) for p in positions for cost in (p.today, p.alone, p.pays) if cost]
    largest = max(filter(math.isfinite, costs), default=0.0)
    short = {p.name: labels[p.name] for p in positions if labels[p.name] != p.name}
    rows = [
        {"supplier": p.name, "for short": short.get(p.name, ""), " ": p.place}
        | _figures(p, largest)
        for p in (*positions, *(_in_all(positions) if total else ()))
    ]
    columns = [
        c for c in dict.fromkeys(c for row in rows for c in row) if any(r.get(c) for r in rows)
    ]
    spare = [c for c in reversed(columns) if c.startswith(("by ", "planning"))]
    spare += ["for short"] if short and labels.evident else []
    spare = [" ", *spare] if all(position.place == IN for position in positions) else spare
    return TextTable(
        [column.strip() for column in columns],
        [[row.get(column, "") for column in columns] for row in rows],
        words=2 + bool(short),
        spare=[columns.index(column) for column in spare],
    )


def position_blocks(positions: Sequence[SupplierCosts], labels: Labels) -> list[Block]:
    """The table of suppliers' costs with its total, and a paragraph on how to read it."""
    if not positions:
        return []
    sentences = ["Alone is the least cost known without sharing."]
    if any(position.today is not None for position in positions):
        sentences.append("Planning saves the step from today to alone, which needs no alliance.")
    else:
        sentences.append("What is paid today was not given, and may differ from it.")
    if any(position.pays is not None for position in positions):
        sentences.append("Saves is the step from alone to pays.")
    return [position_grid(positions, labels, total=True), " ".join(sentences)]


def below_alone(today: Mapping[str, float], alone: Mapping[str, float]) -> list[str]:
    cheap = [
        "{} ({} against {})".format(name, *amounts(now, alone[name]))
        for name, now in today.items()
        if is_cheaper(now, alone[name])
    ]
    if not cheap:
        return []
    return [
        f"Paying less today than the least cost known alone: {listed(cheap)}. The scenario "
        "probably lacks a truck, a tariff or another saving that is really in use."
    ]


def _figures(own: SupplierCosts, largest: float) -> dict[str, str]:
    cells = dict.fromkeys(("today", "alone", "pays", "saves", "", "planning saves"), "")
    if math.isinf(own.alone):
        return cells | {"alone": "no plan"}
    cells["alone"] = in_scale(own.alone, of=largest)[0]
    if own.today is not None:
        cells["today"], _, cells["planning saves"] = step_down(own.today, own.alone, of=largest)
    if own.pays is not None:
        _, cells["pays"], cells["saves"] = step_down(own.alone, own.pays, of=largest)
        if not own.place:  # a total's saving is the one in the headline
            _, cells["saves"], cells["pays"] = step_down(
                own.alone, own.alone - own.pays, of=largest
            )
        cells[""] = percent(own.alone - own.pays, own.alone)
    return cells | {f"by {rule}": in_scale(due, of=largest)[0] for rule, due in own.others.items()}


def _in_all(positions: Sequence[SupplierCosts]) -> list[SupplierCosts]:
    """The total row for two or more members. It has today's cost only if every member does."""
    members = [position for position in positions if position.member]
    if len(members) < 2:
        return []
    todays = [p.today for p in members if p.today is not None]
    return [
        SupplierCosts(
            "in all" if len(members) == len(positions) else "the members in all",
            sum(todays) if len(todays) == len(members) else None,
            sum(p.alone for p in members),
            sum(p.pays or 0.0 for p in members),
            place="",
        )
    ]


@dataclass(frozen=True, kw_only=True)
class Summary:
    headline: str  # what to do, or what happened
    lines: Sequence[str]  # what that saves, and how sure it is
    announcement: Sequence[str]  # in place of those lines, on the suppliers' own pages
    tone: str  # good, bad, unsure or plain
    positions: Sequence[SupplierCosts]
    labels: Labels
    rules: Sequence[TextTable] = ()
    caveats: Sequence[str] = ()  # what the saving rests on

    @property
    def lead(self) -> list[str]:
        return [self.headline, *self.lines]

    def blocks(self) -> list[Block]:
        table = [position_grid(self.positions, self.labels)] if self.positions else []
        return ["\n".join(self.lead), *table, *self.rules]


def summarise(decision: Decision, scenario: Scenario, settling: str = "") -> Summary:
    """Put a decision into words. `settling` is the flag to suggest for a too-close verdict."""
    words, advice = _Words(decision, scenario), decision.advice
    if len(decision.alone) == 1:
        headline = (
            f"{words.who(tuple(decision.alone))} is the only member, so there is nothing to share."
        )
        lines = announcement = list[str]()
    else:
        headline = words.what_to_do()
        lines = [*words.saving(), *words.how_sure(settling), *words.under_own_rule()]
        announcement = [ANNOUNCED[advice.verdict]] if advice.alliances else []
    tone = VERDICTS[advice.verdict].tone if advice.alliances else "plain"
    members = [name for alliance in advice.alliances for name in alliance]
    return Summary(
        headline=headline,
        lines=lines,
        announcement=announcement,
        tone="unsure" if tone == "good" and not advice.holds else tone,
        positions=words.positions(),
        labels=words.labels,
        rules=[words.rule_grid()] if decision.verdicts and lines else [],
        caveats=fixed_days(
            decision.free_days,
            None if decision.seasons else sum(advice.shares[name] for name in members) or None,
            "In the typical season, with" if decision.seasons else "With",
        ),
    )


def more_in_report(decision: Decision) -> str:
    lacking = [rule for rule in decision.reasons if decision.possible and rule != decision.own_rule]
    text = f"{listed(lacking)} {'do' if lacking[1:] else 'does'} not apply. " if lacking else ""
    if decision.left_out:
        numbers = a_few([str(number) for number in decision.left_out])
        seasons = "seasons" if decision.left_out[1:] else "season"
        text = f"Left out, with no orders or no feasible plan: {seasons} {numbers}. {text}"
    return f"{text}--out DIR writes a report with the detail."


def fixed_days(found: FreeDays | None, shared: float | None, opening: str = "With") -> list[str]:
    """A caveat on what a free choice of delivery days would save.

    `shared` is what the suppliers pay together when the days are fixed.
    """
    if found is None:
        return []
    text = "Orders arrive on their exact days"
    if found.alone is None or found.load_rate is None:
        return [f"{text}, and the figures rest on that."]
    alone, saved = amounts(found.alone, found.alone - (found.together or found.alone))
    text += f", so alone the trucks run {1 - found.load_rate:.0%} empty. {opening} free days "
    text += f"they would pay about {alone} alone"
    if shared is not None and is_cheaper(found.alone, shared):
        text += ", less than by sharing"
    if found.together is None:
        return [f"{text}."]
    more = f"about {saved}" if is_cheaper(found.together, found.alone) else "nothing"
    return [f"{text}, and sharing would then save {more}."]


class _Words:
    def __init__(self, decision: Decision, scenario: Scenario) -> None:
        self._decision, self._advice, self._scenario = decision, decision.advice, scenario
        self._players, self.labels = tuple(decision.alone), Labels(scenario.supplier_names)
        self._members = [name for alliance in self._advice.alliances for name in alliance]
        self._scale = max(map(abs, decision.alone.values())) or -min(self._advice.shares.values())
        self._whole = self._advice.alliances == (self._players,)

    def who(self, group: Sequence[str]) -> str:
        return self.labels.listed(group, self._players)

    def what_to_do(self) -> str:
        advice, alliances = self._advice, self._advice.alliances
        if not alliances:
            return "Each supplier should go alone."
        by = (
            "by the adjusted nucleolus" if advice.rule == ADJUSTED else f"by the {advice.rule} rule"
        )
        if len(alliances) > 1:
            named = listed(self.labels.group(alliance, self._players) for alliance in alliances)
            named = f", {named}" if text_width(named) <= GROUP_WIDTH else ""
            text = (
                f"There should be {len(alliances)} alliances{named}, each splitting its cost {by}."
            )
        else:
            who = self.labels.opening(alliances[0], self._players)
            who += " suppliers" if who == f"All {len(self._players)}" else ""
            text = f"{who} should share trucks, and split the cost {by}."
        if lone := [name for name in self._players if name not in self._members]:
            text += f" {self.labels.opening(lone, self._players)} should go alone."
        return text

    def saving(self) -> list[str]:
        decision, scenario = self._decision, self._scenario
        forgone = self._advice.forgone
        limited = "but some would not get their min_saving, or would pay above their cost_today."
        if not self._members:
            fees = ", after fees" if scenario.alliance.fee else ""
            none = f"No alliance was found that saves anything{fees}."
            return [f"Sharing would save {self._amount(forgone)}, {limited}" if forgone else none]
        alone = sum(decision.alone[name] for name in self._members)
        pays = sum(self._advice.shares[name] for name in self._members)
        before, saved = in_scale(alone, alone - pays, of=self._scale)
        span = plural(scenario.periods, "day" if scenario.first_day else "period")
        span = (
            f"over {plural(decision.seasons, 'season')} of {span}"
            if decision.seasons
            else f"in {span}"
        )
        span = "a season" if isinstance(scenario, TableScenario) else span
        money = f"{saved} {scenario.currency or ''}".rstrip()
        fees = " after fees" if scenario.alliance.fee else ""
        if alone < 0 or (alone == 0 and pays < 0):  # as in a table of profits
            return [f"That saves {money} {span}{fees}."]
        text = f"That saves {money} {span}{fees}, or {percent(alone - pays, alone) or '0%'} "
        text += f"of the {before} that they pay alone."
        return [text, f"More is possible, {limited}"] if forgone else [text]

    def how_sure(self, settling: str) -> list[str]:
        advice, decision = self._advice, self._decision
        if advice.forgone and advice.holds and not advice.alliances:
            return []
        who, judged = self.who(advice.tempted), decision.verdicts.get(advice.rule)
        part = percent(advice.gain, sum(advice.shares[name] for name in advice.tempted))
        pay = "they pay" if len(advice.tempted) > 1 else "it pays"
        how = "by leaving" if advice.alliances else "together"
        stake = f"up to {self._amount(advice.gain)} {how}" + (
            f", {part} of what {pay}" if part else ""
        )
        if advice.verdict == "unstable":
            text = f"No shares were found that hold everyone: {who} could still gain {stake}."
        elif advice.gain > 0:
            text = f"That is too close to call: with better plans, {who} might gain {stake}."
            text += f" To settle it, try {settling}." if settling else ""
        elif advice.verdict == "too_close":
            text = "That holds on this plan, but other plans of nearly the same cost may not."
        elif advice.verdict == "not_refuted":
            text = (
                "That holds against every group that was tried, but there are too many to try all."
            )
        else:
            proven = self._whole and judged and judged.proven
            even = "and that is proven" if proven else "even allowing for the search's error"
            even = "on the costs given" if isinstance(self._scenario, TableScenario) else even
            text = f"That holds: no supplier or group would gain {how}, {even}."
        if advice.refusing:
            text += f" But {self.who(advice.refusing)} would still refuse."
        if self._whole and advice.rule in decision.held:
            text += " That is with one bill for the whole history. Billed season by season, "
            text += f"it holds in {decision.held[advice.rule]} of {decision.seasons}."
        return [text]

    def under_own_rule(self) -> list[str]:
        decision, rule = self._decision, self._decision.own_rule
        everyone = f"an alliance of {self.who(self._players)}"
        if not decision.possible:
            return [f"No feasible plan was found for {everyone}."]
        if rule == self._advice.rule:
            return []
        if rule in decision.reasons:
            why = self.labels.shortened(decision.reasons[rule])
            return [f"Your rule, {rule}, does not apply. {why}"]
        own = decision.verdicts[rule]
        text = f"Under your rule, {rule}, {everyone} {VERDICTS[own.verdict].headline}"
        if own.verdict != "unstable":
            text += f", but {self.who(own.refusing)} would refuse to join" if own.refusing else ""
            return [f"{text}."]
        text += f": {self.who(own.group)} would gain {self._amount(own.excess)} by leaving"
        if not own.refusing:
            text += ", though each pays less than alone"
        elif own.refusing != own.group:
            text += f". {self.labels.opening(own.refusing, self._players)} would refuse to join"
        return [f"{text}."]

    def positions(self) -> list[SupplierCosts]:
        decision, alliances = self._decision, self._advice.alliances
        places = {
            name: f"{IN} {number}" if len(alliances) > 1 else IN
            for number, alliance in enumerate(alliances, 1)
            for name in alliance
        }
        own = decision.verdicts.get(rule := decision.own_rule)
        return [
            SupplierCosts(
                name,
                decision.today.get(name),
                alone,
                self._advice.shares[name],
                places.get(name, ALONE),
                {rule: own.shares[name]} if own and rule != self._advice.rule else {},
            )
            for name, alone in decision.alone.items()
        ] + [
            SupplierCosts(name, None, alone, None, OUTSIDE)
            for name, alone in decision.outsiders.items()
        ]

    def rule_grid(self) -> TextTable:
        decision, count = self._decision, len(self._players)
        together = "both" if count == 2 else f"all {count}"
        header = ["rule", f"for {together}", "nearest to leaving", "would gain", "error"]
        rows = [self._rule_row(*pair) for pair in decision.verdicts.items()]
        if not any(row[-1] for row in rows):
            header, rows = header[:-1], [row[:-1] for row in rows]
        if decision.held:
            header.append("seasons held")
            for row in rows:
                row.append(f"{decision.held[row[0]]} of {decision.seasons}")
        return TextTable(header, rows, words=3, spare=[len(header) - 1] if decision.held else ())

    def _rule_row(self, rule: str, its: RuleVerdict) -> list[str]:
        word = "proven to " + ("hold" if its.verdict == "stable" else "fail") if its.proven else ""
        return [
            rule,
            word or IN_A_WORD[its.verdict],
            self.labels.group(its.group, self._players),
            self._amount(its.excess) if math.isfinite(its.excess) else "",
            self._amount(its.doubt) if its.doubt else "",
        ]

    def _amount(self, value: float) -> str:
        """Format money as in the suppliers' table, with more digits if that would show 0."""
        (text,) = in_scale(value, of=self._scale)
        return amount(value) if value and not text.strip("0.") else text
