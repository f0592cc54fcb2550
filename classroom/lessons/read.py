"""The lessons, read from their Markdown. README.md says how one is laid out."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

_COMMAND = re.compile(r"^ +- `(cohaul [^`]+)`(?:, at `(/\w+)`)?$", re.M)


@dataclass(frozen=True)
class Setup:
    """What a command in a lesson asks for, so that a button can do the same."""

    verb: str  # such as run or simulate
    example: str
    changes: Mapping[str, str]  # as for `edited`
    without: tuple[str, ...] = ()
    address: str = ""  # in the dashboard, where the lesson names one


@dataclass(frozen=True)
class Task:
    """A lesson's worked example, or one of its exercises. The texts are Markdown."""

    lesson: int
    number: int  # 0 for the run
    text: str
    setups: tuple[Setup, ...]
    answer: str = ""

    @property
    def name(self) -> str:
        exercise = f"Exercise {self.lesson}.{self.number}"
        return exercise if self.number else f"Lesson {self.lesson}"


@dataclass(frozen=True)
class Lesson:
    number: int
    title: str
    question: str
    run: Task  # its text asks for a prediction
    explanations: Mapping[str, str]  # by heading
    exercises: tuple[Task, ...]


@cache
def read_lessons() -> tuple[Lesson, ...]:
    folder = files("cohaul.classroom.lessons")
    answers = _answers(folder.joinpath("answers.md").read_text("utf-8"))
    pages = [page for page in folder.iterdir() if re.fullmatch(r"\d+-.*\.md", page.name)]
    lessons = (_lesson(page.read_text("utf-8"), answers) for page in pages)
    return tuple(sorted(lessons, key=lambda lesson: lesson.number))


def _lesson(text: str, answers: Mapping[str, str]) -> Lesson:
    top, *parts = (part.strip() for part in re.split(r"^## (.*)", text, flags=re.M))
    digits, _, title = top.removeprefix("# ").partition(". ")
    number, sections = int(digits), dict(zip(parts[::2], parts[1::2], strict=True))
    commands = re.findall(r"^\$ (cohaul .*)", sections.pop("Run"), re.M)
    run = Task(number, 0, sections.pop("Predict"), tuple(map(setup_of, commands)))
    items = re.split(r"^\d+\. ", sections.pop("Exercises"), flags=re.M)[1:]
    exercises = tuple(
        Task(
            number,
            place,
            " ".join(_COMMAND.sub("", item).split()),
            tuple(setup_of(*found) for found in _COMMAND.findall(item)),
            answers[f"{number}.{place}"],
        )
        for place, item in enumerate(items, 1)
    )
    question = sections.pop("Question")
    return Lesson(number, title, question, run, sections, exercises)


def _answers(text: str) -> dict[str, str]:
    """The answer to each exercise, with what its commands print but not the commands."""
    text = re.sub(r"^(## |\$ cohaul ).*\n", "", text, flags=re.M).replace("```console", "```")
    parts = re.split(r"^\*\*(\d+\.\d+)\.\*\*", text, flags=re.M)[1:]
    return dict(zip(parts[::2], map(str.strip, parts[1::2]), strict=True))


def setup_of(command: str, address: str = "") -> Setup:
    """Parse a lesson's command. Of several `--rule` flags, the first sets the alliance's rule."""
    _, verb, example, *flags = shlex.split(command)
    changes: dict[str, str] = {}
    without: list[str] = []
    for flag in (words := iter(flags)):
        match flag:
            case "--set":
                path, _, value = next(words).partition("=")
                changes[path] = value
            case "--rule" | "--admission":
                changes.setdefault(f"alliance.{flag[2:]}", next(words))
            case "--side-payments":
                changes["alliance.side_payments"] = "true"
            case "--without":
                without += next(words).split(",")
            case _:
                raise ValueError(f"{command}: no button can do {flag}. Write it with --set.")
    return Setup(verb, example, changes, tuple(without), address)
