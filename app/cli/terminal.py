"""Results go to standard output; progress, warnings and errors to standard error."""

import json
import logging
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TextIO

import typer

if TYPE_CHECKING:
    from cohaul.results.base import Result

BAD_INPUT, NO_PLAN, INTERRUPTED = 2, 3, 130
NO_WORKERS, SCHEDULER_LOST, VERSION_MISMATCH = 4, 5, 6
QUIET_SECONDS = 15  # between lines of progress, where standard error is no terminal


class _Stream:
    """A standard stream that is written at once, and hands any failure to a function."""

    def __init__(self, stream: TextIO, on_failure: Callable[[OSError], None]) -> None:
        self._stream, self._on_failure = stream, on_failure
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # for what the console cannot show

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            self._on_failure(error)
        return len(text)

    def flush(self) -> None:
        """Do nothing: writes are flushed at once, so only unwritable text is ever left."""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def prepare_streams() -> None:
    """Wrap the standard streams: a failed write is an error on stdout, and ignored on stderr."""
    if sys.stdout:
        sys.stdout = _Stream(sys.stdout, _lost_result)
    if sys.stderr:
        sys.stderr = _Stream(sys.stderr, lambda error: None)


def _lost_result(error: OSError) -> None:
    from cohaul.scenarios.files.safe_writing import disk_fault

    if not isinstance(error, BrokenPipeError):  # a reader such as `head` has had enough
        fault = disk_fault(error, "the file for standard output") or f"{error}."
        print(f"The result cannot be printed. {fault}", file=sys.stderr)
        sys.exit(BAD_INPUT)


class Meter(logging.Handler):
    """Shows progress on one line, and the package's messages above it."""

    def __init__(self) -> None:
        super().__init__()
        self._live = sys.stderr.isatty()
        self._shown_at = time.monotonic()
        self._width = 0

    def __call__(self, task: str, fraction: float) -> None:
        if time.monotonic() - self._shown_at < (0.2 if self._live else QUIET_SECONDS):
            return
        self._shown_at = time.monotonic()
        if self._live:
            from rich.cells import set_cell_size

            self._width = shutil.get_terminal_size().columns - 1
            line = f"[{'#' * round(20 * fraction):20}] {fraction:4.0%} {task}"
            print("\r" + set_cell_size(line, self._width), end="", file=sys.stderr, flush=True)
        else:
            print(f"{task}: {fraction:.0%}", file=sys.stderr, flush=True)

    def emit(self, record: logging.LogRecord) -> None:
        self.clear()
        print(record.getMessage(), file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
            self._width = 0


@contextmanager
def session() -> Iterator[Meter]:
    """Run a command, turning its errors into a message and an exit code."""
    from cohaul.coalitions.routing.cluster import NoWorkers, SchedulerLost, VersionMismatch
    from cohaul.scenarios import InputError
    from cohaul.scenarios.errors import printable
    from cohaul.solver import NoFeasiblePlan

    codes = {
        InputError: BAD_INPUT,
        NoFeasiblePlan: NO_PLAN,
        NoWorkers: NO_WORKERS,
        SchedulerLost: SCHEDULER_LOST,
        VersionMismatch: VERSION_MISMATCH,
    }
    meter, logger = Meter(), logging.getLogger("cohaul")
    logger.addHandler(meter)
    logger.setLevel(logging.INFO)
    try:
        yield meter
    except tuple(codes) as error:
        logger.error("%s", "\n".join(map(printable, str(error).split("\n"))))
        raise typer.Exit(next(codes[kind] for kind in codes if isinstance(error, kind))) from None
    except OSError as error:
        if error.filename is None:
            raise
        logger.error("%s", printable(f"{error.filename}: {error.strerror}."))
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        logger.error("Stopped.")
        raise typer.Exit(INTERRUPTED) from None
    finally:
        meter.clear()
        logger.removeHandler(meter)


def what_if(without: list[str] | None, settings: list[str] | None) -> dict[str, Any]:
    """The keyword arguments that `--without` and `--set` stand for."""
    from cohaul.scenarios import InputError

    changes = {}
    for setting in settings or []:
        field, equals, value = setting.rpartition("=")
        if not equals:
            raise InputError(f'--set "{setting}" has no value. Write it as in fuel_price=8.')
        changes[field.strip()] = value
    return {"without": "+".join(without or []), "changes": changes}


def show(result: "Result", as_json: bool) -> None:
    if as_json:
        print(json.dumps(result.to_data(), indent=1, allow_nan=False))
    else:
        # In a file or a pipe each sentence keeps to one line, so that it can be searched for.
        columns = min(shutil.get_terminal_size().columns, 120) if sys.stdout.isatty() else 100_000
        print(result.summary(width=max(60, columns)))
