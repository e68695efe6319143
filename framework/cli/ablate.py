"""`antloom ablate`."""

from typing import Annotated, Any

from antloom.cli import options, studies, study_flags
from antloom.cli.options import option
from antloom.cli.study_flags import STUDY, with_shared_flags

Swaps = Annotated[
    list[str] | None,
    option(
        "--swap",
        panel=STUDY,
        metavar="PATH[=A,B]",
        help="Try these alternatives for the part at PATH. Without a list, try every registered "
        "component. Repeat the option for a factorial design.",
    ),
]
Towards = Annotated[
    str | None,
    option(
        "--towards",
        panel=STUDY,
        metavar="RECIPE",
        help="Change the recipe into this one step by step, keeping the best single change in each "
        "round.",
    ),
]


@with_shared_flags
def ablate(
    recipe: study_flags.BaseRecipe,
    instances: study_flags.Instances,
    swaps: Swaps = None,
    towards: Towards = None,
    overrides: options.Overrides = None,
    out: study_flags.Reports = None,
    **flags: Any,
) -> None:
    """Measure how much each part of a recipe contributes, by leaving it out or replacing it.

    Exits with 1 if a run failed, 2 on bad input and 130 if interrupted.
    """
    with studies.study_options(flags) as chosen:
        from antloom import experiments
        from antloom.recipe import parse_overrides

        studies.require_reports(out or [], flags["store"], *instances)
        results = experiments.ablate(
            recipe,
            instances,
            swap=study_flags.alternatives("--swap", swaps or []),
            towards=towards,
            overrides=parse_overrides(overrides or []),
            **chosen,
        )
    studies.conclude(results, flags["store"], out or [])
