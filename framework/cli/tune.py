"""`antloom tune`."""

from pathlib import Path
from typing import Annotated, Any

from antloom.cli import options, studies, study_flags
from antloom.cli.console import tell
from antloom.cli.options import OUTPUT, option
from antloom.cli.study_flags import STUDY, with_shared_flags
from antloom.errors import InputError

Grid = Annotated[
    list[str] | None,
    option(
        "--grid",
        panel=STUDY,
        metavar="PATH=A,B",
        help="Values to try for the parameter at PATH. Every combination is run. Repeatable.",
    ),
]
Ranges = Annotated[
    list[str] | None,
    option(
        "--range",
        panel=STUDY,
        metavar="PATH[=LOW..HIGH]",
        help="Tune the parameter at PATH with Optuna, in the given range or its declared one. By "
        "default, every parameter with a declared range is tuned. Repeatable.",
    ),
]
Trials = Annotated[
    int | None,
    option(
        "--trials",
        panel=STUDY,
        metavar="N",
        help="The number of parameter settings that Optuna tries; 40 by default.",
    ),
]
Holdout = Annotated[
    float | None,
    option(
        "--holdout",
        panel=STUDY,
        metavar="SHARE",
        help="The fraction of the instances that is held out to test the best setting; a third by "
        "default.",
    ),
]
Test = Annotated[
    list[str] | None,
    option(
        "--test",
        panel=STUDY,
        metavar="INSTANCES",
        help="Test the best setting on these instances, instead of using --holdout. Repeatable.",
    ),
]
Out = Annotated[
    list[Path] | None,
    option(
        "--out",
        panel=OUTPUT,
        metavar="FILE",
        help="Write the tuned recipe to this .yaml file (RECIPE-tuned.yaml by default). With "
        "another extension, write a report. Repeatable.",
    ),
]


@with_shared_flags
def tune(
    recipe: study_flags.BaseRecipe,
    instances: study_flags.Instances,
    grid: Grid = None,
    ranges: Ranges = None,
    trials: Trials = None,
    holdout: Holdout = None,
    test: Test = None,
    overrides: options.Overrides = None,
    out: Out = None,
    **flags: Any,
) -> None:
    """Tune a recipe's parameters, test them on held-out instances, and write the tuned recipe.

    Exits with 1 if a run failed, 2 on bad input and 130 if interrupted.
    """
    recipe_files = [path for path in out or [] if path.suffix.lower() in (".yaml", ".yml")]
    reports = [path for path in out or [] if path not in recipe_files]
    if len(recipe_files) > 1:
        raise InputError("Give --out one .yaml file.")
    target = recipe_files[0] if recipe_files else Path(f"{Path(recipe).stem}-tuned.yaml")
    with studies.study_options(flags) as chosen:
        from antloom import experiments
        from antloom.recipe import parse_overrides

        studies.require_output(target, flags["store"], recipe)
        studies.require_reports(reports, flags["store"], *instances)
        values = study_flags.alternatives("--grid", grid or [])
        tuned = experiments.tune(
            recipe,
            instances,
            grid={path: listed or [] for path, listed in values.items()},
            ranges=study_flags.alternatives("--range", ranges or [], separator=".."),
            trials=trials,
            holdout=holdout,
            test=test or None,
            overrides=parse_overrides(overrides or []),
            write=target,
            **chosen,
        )
    tell(f"The tuned recipe is in {target}.")
    studies.conclude(tuned.results, flags["store"], reports)
