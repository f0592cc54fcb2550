"""The command line. A command imports its work when it runs, so `--help` answers at once."""

import typer

from cohaul.cli import alliances, files, plans, serve, studies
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
    searching(alliances.run),
    searching(alliances.stability),
    searching(alliances.simulate, but="season"),
    alliances.game,
    searching(studies.study),
    searching(plans.solve, but="scheduler"),
    plans.check,
    files.new,
    files.convert,
    files.examples,
    serve.serve,
):
    app.command()(command)
app.command("class")(serve.serve_class)
app.command("import")(files.import_orders)


@app.callback()
def common(version: Version = False) -> None:
    pass


def main() -> None:
    prepare_streams()
    app(prog_name="cohaul")
