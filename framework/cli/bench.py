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
        help="Files, folders, or benchmark sets such as cmt, solomon or x; or one study file.",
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
        help="Names or files; the first is the baseline. With a study file: which to run now.",
    ),
]


@with_shared_flags
def bench(
    instances: Instances,
    recipes: Recipes = None,
    overrides: options.Overrides = None,
    out: study_flags.Reports = None,
    reference: study_flags.Reference = None,
    **flags: Any,
) -> None:
    """Compare recipes on instances, over several seeds. Runs in the store are not done again.

    Exits with 1 if a run failed, 2 on bad input and 130 if interrupted.
    """
    with studies.study_options(flags) as chosen:
        from antloom import experiments
        from antloom.recipe import parse_overrides

        studies.require_reports(out or [], flags["store"], reference, *instances)
        names = study_flags.names(",".join(recipes or []))
        if not any(name.lower().endswith((".yaml", ".yml")) for name in instances):
            results = experiments.bench(
                instances,
                names or ["default"],
                overrides=parse_overrides(overrides or []),
                reference=reference,
                **chosen,
            )
        elif len(instances) > 1 or overrides or reference:
            raise InputError("A study file comes alone: put instances, set and reference in it.")
        else:
            results = experiments.run_study(instances[0], only=names, **chosen)
    studies.conclude(results, flags["store"], out or [])
