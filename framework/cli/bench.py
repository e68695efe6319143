"""`antloom bench`."""

from typing import Annotated, Any

import typer

from antloom.cli import options, studies, study_flags
from antloom.cli.options import option
from antloom.cli.study_flags import STUDY, with_shared_flags
from antloom.errors import InputError

Instances = Annotated[
    list[str],
    typer.Argument(
        metavar="INSTANCES...",
        help="Instance files, folders, or benchmark sets such as cmt, solomon or x. Alternatively, "
        "one YAML study file.",
        show_default=False,
    ),
]
Recipes = Annotated[
    list[str] | None,
    option(
        "--recipes",
        "--recipe",
        panel=STUDY,
        metavar="A,B",
        help="The recipes to compare, as names or files. The first is the baseline. With a study "
        "file, this selects which of its recipes to run now.",
    ),
]
Sweep = Annotated[
    list[str] | None,
    option(
        "--sweep",
        panel=STUDY,
        metavar="NAME.KEY=A,B",
        help="Run with each of these values for a parameter of a constraint, a cost term or the "
        "problem, as in problem.vehicle_cost=0,50,200. Repeatable.",
    ),
]
TradeOff = Annotated[
    str | None,
    option(
        "--trade-off",
        panel=STUDY,
        metavar="A,B",
        help="The two cost terms whose trade-off the report shows.",
    ),
]


@with_shared_flags
def bench(
    instances: Instances,
    recipes: Recipes = None,
    overrides: options.Overrides = None,
    out: study_flags.Reports = None,
    reference: study_flags.Reference = None,
    sweep: Sweep = None,
    trade_off: TradeOff = None,
    **flags: Any,
) -> None:
    """Compare recipes on instances, over several seeds.

    Runs that are already in the --store file are not repeated.

    Exits with 1 if a run failed, 2 on bad input and 130 if interrupted.
    """
    with studies.study_options(flags) as chosen:
        from antloom import experiments
        from antloom.recipe import parse_overrides

        studies.require_reports(out or [], flags["store"], reference, *instances)
        names = study_flags.names(",".join(recipes or []))
        swept = study_flags.alternatives("--sweep", sweep or [])
        if not any(name.lower().endswith((".yaml", ".yml")) for name in instances):
            results = experiments.bench(
                instances,
                names or ["default"],
                overrides=parse_overrides(overrides or []),
                reference=reference,
                sweep={path: values or [] for path, values in swept.items()},
                trade_off=None if trade_off is None else study_flags.names(trade_off),
                **chosen,
            )
        elif len(instances) > 1 or overrides or reference or sweep or trade_off:
            keys = "instances, set, reference, sweep and trade_off"
            raise InputError(f"A study file comes alone: put {keys} in it.")
        else:
            results = experiments.run_study(instances[0], only=names, **chosen)
    studies.conclude(results, flags["store"], out or [])
