"""The briefing on a negotiation."""

from collections.abc import Mapping, Sequence

import pandas as pd

from cohaul.results.briefing import Briefing
from cohaul.results.positions import Position
from cohaul.simulation.model import AllianceModel

REFUSALS_SHOWN = 2
UNTESTED = (
    "Each supplier compared its offer only with going alone. Whether a smaller group would do "
    "better by itself is another question, which cohaul stability answers."
)
CLOSE = "The outcome is close: another search might change who joins."


def run_briefing(
    model: AllianceModel, headline: str, notes: Sequence[str], tables: Mapping[str, pd.DataFrame]
) -> Briefing:
    season = model.history[0]
    outcome, *saving = headline.splitlines()
    close = any(move.close for move in season.moves)
    caveats = [CLOSE] * close + [UNTESTED] * any(len(group) > 2 for group in season.alliances)
    outside = {name for name, account in season.accounts.items() if not account.alliance}
    last_words = {m.suppliers: m.reason for m in season.moves if m.kind == "declines"}
    refusals = [reason for who, reason in last_words.items() if outside.issuperset(who)]
    return Briefing(
        scenario=season.scenario,
        search=model.search,
        rule=model.rule.name,
        side_payments=season.scenario.alliance.side_payments,
        decision=[outcome, *saving, *refusals[:REFUSALS_SHOWN], *caveats],
        announcement=[outcome, *caveats],
        tone="unsure" if close else "plain",
        notes=notes,
        positions=[
            Position(name, a.today, a.alone, a.pays, member=bool(a.alliance))
            if season.alliances
            else Position(name, a.today, a.alone, None)
            for name, a in season.accounts.items()
        ],
        tables=tables,
    )
