"""The views, each at its own address."""

from cohaul.classroom.lessons.read import Setup, read_lessons

VERDICT, ROUTES, NEGOTIATION, SEASONS = "/", "/routes", "/negotiation", "/seasons"
SHARES, PLAY, LESSONS = "/shares", "/play", "/lessons"
TABS = {
    VERDICT: "Verdict",
    ROUTES: "Routes and stock",
    NEGOTIATION: "Negotiation",
    SEASONS: "Seasons",
    SHARES: "Set the shares",
    PLAY: "Play a supplier",
    LESSONS: "Lessons",
}
_OF_VERB = {"run": NEGOTIATION, "solve": ROUTES, "simulate": SEASONS}


def addresses() -> list[str]:
    return [*TABS, *(lesson_address(lesson.number) for lesson in read_lessons())]


def lesson_address(number: int) -> str:
    return f"{LESSONS}/{number}"


def tab_of(address: str) -> str:
    return "/" + address.split("/")[1]


def address_of(setup: Setup) -> str:
    """The address of the dashboard view that matches a lesson's command."""
    return setup.address or _OF_VERB.get(setup.verb, VERDICT)
