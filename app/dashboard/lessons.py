"""The lessons, and the exercise that stands above a view. Only our own text is Markdown."""

from functools import partial

from nicegui import ui

from cohaul.classroom.lessons.read import Lesson, Setup, Task, read_lessons
from cohaul.dashboard.addresses import LESSONS, address_of, lesson_address
from cohaul.dashboard.figures import change_in_words
from cohaul.dashboard.session import Session
from cohaul.dashboard.widgets import bring_into_view, button, card, link


def lessons(session: Session, address: str) -> None:
    by_address = {lesson_address(lesson.number): lesson for lesson in read_lessons()}
    with ui.element("article").classes("lesson"):
        if address in by_address:
            _lesson(session, by_address[address])
            return
        ui.label("Lessons").classes("title")
        ui.label("Each takes about twenty minutes. Write down your prediction before you run it.")
        for its_address, lesson in by_address.items():
            with card():
                link(f"{lesson.number}. {lesson.title}", its_address).classes("heading")
                ui.markdown(lesson.question)


def reminder(session: Session, task: Task) -> None:
    with card().classes("task"):
        with ui.element("div").classes("bar"):
            ui.label(task.name).classes("heading")
            link("Back to the lesson", lesson_address(task.lesson))
        ui.markdown(task.text)
        if len(task.setups) > 1:
            _buttons(session, task)
        elif changes := _in_words(task.setups[0]):
            ui.label(f"Opened with {changes}.").classes("caption")


def _lesson(session: Session, lesson: Lesson) -> None:
    ui.label(f"{lesson.number}. {lesson.title}").classes("title")
    with card("Question"):
        ui.markdown(lesson.question)
    _task(session, lesson.run, "Predict, then run")
    for heading, explanation in lesson.explanations.items():
        with card():
            _folded(heading, explanation)
    for exercise in lesson.exercises:
        _task(session, exercise, exercise.name)
    with ui.element("div").classes("bar"):
        link("All lessons", LESSONS)
        if lesson.number < len(read_lessons()):
            link("Next lesson", lesson_address(lesson.number + 1))


def _task(session: Session, task: Task, heading: str) -> None:
    with card(heading) as section:
        ui.markdown(task.text)
        _buttons(session, task)
        if task.answer:
            _folded("Answer", task.answer)
    if task is session.task:
        bring_into_view(section, "center")


def _buttons(session: Session, task: Task) -> None:
    with ui.element("div").classes("bar setups"):
        for setup in task.setups:
            changes = _in_words(setup)
            label = f"Open {setup.example}" + (f" with {changes}" if changes else "")
            button(label, partial(_open, session, task, setup))


def _open(session: Session, task: Task, setup: Setup) -> None:
    ui.run_javascript(f"go('{address_of(setup)}')")
    session.set_up(task, setup)


def _in_words(setup: Setup) -> str:
    changes = [change_in_words(path, value) for path, value in setup.changes.items()]
    return ", ".join([*changes, *(f"{name} left out" for name in setup.without)])


def _folded(summary: str, markdown: str) -> None:
    with ui.element("details"):
        with ui.element("summary"):
            ui.label(summary)
        ui.markdown(markdown)
