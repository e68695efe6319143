"""Makes any recipe small enough to run uncompiled, without knowing its components."""

from antloom import Recipe, Size
from antloom.extension.parameters import old_keys
from antloom.recipe.expressions import size_for

_SIZE = Size.__metadata__[0]
# Amounts of work that are not a `Size`.
_QUICK = {"cooling": 0.3, "neighbours": 2, "depth": 4, "rounds": 1, "final": 0.5, "tabu": 0}


def small_parameters(component):
    """Each `Size` in use becomes 2; one that is counted in thousands of trials, 30."""
    small = {}
    for key, field in type(component).model_fields.items():
        value = getattr(component, key)
        if key in old_keys(type(component)):
            continue
        if key in _QUICK:
            small[key] = _QUICK[key]
        elif value is not None and (_SIZE in field.metadata or Size in _kinds(field)):
            small[key] = 30 if size_for(value, 8) > 100 else 2
    return small


def _kinds(field):
    return getattr(field.annotation, "__args__", ())


def shrunk(name, registry):
    """Its steps are small, and all run in each iteration, as do those of its parts' recipes."""
    recipe = Recipe.load(name, plugins=registry)
    overrides = {}
    for path, component in recipe.components().items():
        overrides |= {f"{path}.{key}": v for key, v in small_parameters(component).items()}
        if component.hook == "decompose":
            overrides[f"{path}.recipe.stop"] = {"iterations": 1}
        if path.split(".")[-2:-1] == ["steps"]:
            overrides[f"{path}.when"] = "off"
    return Recipe.load(recipe, overrides=overrides)
