import pytest

from cohaul.classroom.game import Game
from cohaul.classroom.pricing import forest


class Class:
    """A game, and its students' tokens by table and company."""

    def __init__(self, case, students, phase="groups"):
        self.game = Game.new(case)
        tokens = [self.game.join(f"Student {number}") for number in range(students)]
        places = map(self.game.place_of, tokens)
        self.tokens = {(t.number, c): token for (t, c), token in zip(places, tokens, strict=True)}
        self.table = self.game.tables[0]
        if phase:
            self.game.start(phase, 600)

    def do(self, company, action, *arguments):
        def take(play, name):
            return getattr(play, action)(name, *arguments)

        return self.game.act(self.tokens[1, company], take)

    def propose(self, **shares):
        """By the first named. Returns its number."""
        self.do(next(iter(shares)), "propose", shares)
        return self.table.proposals[-1].number

    def deal(self, **shares):
        number = self.propose(**shares)
        for company in list(shares)[1:]:
            self.do(company, "accept", number)

    def wait(self, seconds, away=()):
        for _ in range(2 * seconds):
            for (_, company), token in self.tokens.items():
                if company not in away:
                    self.game.hear(token)
            self.game.tick(0.5)


@pytest.fixture(scope="session")
def forest_case():
    return forest()


@pytest.fixture
def seated(forest_case):
    """Pairs save: C1+C2 340, C1+C4 230, C2+C3 990, C2+C4 780, C2+C5 990. All five save 2,990."""
    return lambda students=5, phase="groups", case=forest_case: Class(case, students, phase)
