"""The command line. A command imports its work when it runs, so `--help` answers at once."""

import typer

from cohaul.cli import commands
from cohaul.cli.flags import Version, searching
from cohaul.cli.terminal import prepare_streams

app = typer.Typer(
    help="Will an alliance of suppliers who share trucks hold? Start with: cohaul run free-rider",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    searching(commands.run),
    searching(commands.stability),
    searching(commands.simulate, but="season"),
    commands.game,
    searching(commands.study),
    searching(commands.solve, but="scheduler"),
    commands.check,
    commands.new,
    commands.convert,
    commands.examples,
    commands.serve,
):
    app.command()(command)
app.command("class")(commands.serve_class)
app.command("import")(commands.import_orders)


@app.callback()
def common(version: Version = False) -> None:
    pass


def main() -> None:
    prepare_streams()
    app(prog_name="cohaul")
