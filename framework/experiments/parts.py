"""Finds a recipe's parts by their paths."""

from collections.abc import Iterator, Mapping
from typing import Any

from antloom.errors import InputError, suggestion
from antloom.extension.component import Component, rules_of
from antloom.extension.operators import labels, operators_within, parameters_of, slots_of
from antloom.extension.parameters import off_values, old_keys
from antloom.hookspecs import RULE_HOOKS
from antloom.recipe import Recipe
from antloom.recipe.document import located
from antloom.recipe.inheritance import path_keys


def full_path(recipe: Recipe, path: str) -> str:
    """With each 'steps' that an override may leave out."""
    return ".".join(path_keys(located(recipe.to_dict(), "the recipe"), path))


def with_values(recipe: Recipe, values: Mapping[str, Any]) -> Recipe:
    """Components are set before their parameters, which a change of component would reset."""
    paths = sorted(values, key=lambda path: full_path(recipe, path).count("."))
    return Recipe.load(recipe, overrides={path: values[path] for path in paths})


def optional_parts(recipe: Recipe) -> Iterator[str]:
    """The paths that may be worth switching off. Some will turn out to be needed."""
    components = recipe.components()
    operators = {at for path, one in components.items() for at in operators_within(one, path)}
    for path, component in components.items():
        is_rule = component.hook in RULE_HOOKS and component.hook != "local_update"
        if not (is_rule or path in operators):
            yield path
        yield from _optional_within(component, path)
    for path, component in components.items():
        if component.hook == "decompose" and _uses_trails(recipe, f"{path}.recipe."):
            yield f"{path}.recipe.trails"
    if _uses_trails(recipe, ""):
        yield "trails"


def _optional_within(component: Component, path: str) -> Iterator[str]:
    """Its switchable parameters that are on, and the operators that it can do without."""
    for key, off in off_values(type(component)).items():
        if getattr(component, key) != off:
            yield f"{path}.{key}"
    for key, slot in slots_of(type(component)).items():
        value = getattr(component, key)
        if slot.several and (slot.optional or len(value) > 1):
            yield from (f"{path}.{key}.{label}" for label in labels([one.name for one in value]))
        elif slot.optional and value is not None:
            yield f"{path}.{key}"


def current_value(recipe: Recipe, path: str) -> Any:
    """A part's component, False if it is off; or a parameter's value."""
    path = full_path(recipe, path)
    owner, _, key = path.rpartition(".")
    components = recipe.components()
    if path in components:
        return components[path].name
    if path in _slots(recipe):
        names = [one.name for one in _operators(recipe, path)]
        return names[0] if len(names) == 1 else names
    if owner in components and key in old_keys(type(components[owner])):
        return getattr(components[owner], key)
    is_operator = any(owner in operators_within(one, at) for at, one in components.items())
    if owner in components and is_operator:
        return parameters_of(components[owner]).get(key)
    if owner in _slots(recipe) and _operators(recipe, owner):
        return parameters_of(_operators(recipe, owner)[0]).get(key)
    if owner in components and key in rules_of(components[owner]):  # it uses its recipe's rule
        return current_value(recipe, _recipe_prefix(path) + key)
    value: Any = recipe.to_dict()
    for key in path.split("."):
        value = value.get(key) if isinstance(value, dict) else None
    return value.get("enabled", value) if isinstance(value, dict) else value


def require_effect(recipe: Recipe, path: str, limits: Mapping[str, Any]) -> None:
    """Refuse to vary what no run would notice, given the study's own limits."""
    full = full_path(recipe, path)
    prefix = _recipe_prefix(full)
    key = full.removeprefix(prefix).partition(".")[0]
    if key == "stop" and limits and not prefix:
        raise InputError(f"{path}: the study's limits replace the recipe's stop rules.")
    if key in RULE_HOOKS and not asks_for(recipe, key, prefix):
        raise InputError(f"{path}: no step of '{recipe.name}' uses it, so it has no effect.")


def asks_for(recipe: Recipe, rule: str, prefix: str = "") -> bool:
    """Whether a step of the recipe, or of its inner one at `prefix`, uses this kind of rule."""
    steps = (one for at, one in recipe.components().items() if _recipe_prefix(at) == prefix)
    return any(rule in rules_of(component) for component in steps)


def registered_alternatives(recipe: Recipe, path: str) -> list[Any]:
    """The names of all components that implement a part's hook."""
    components, full = recipe.components(), full_path(recipe, path)
    hook = components[full].hook if full in components else full.rpartition(".")[2]
    hook = _slots(recipe).get(full, hook)
    if classes := sorted(recipe.algorithm.registry.of_hook(hook).items()):
        return [{hook: name} if cls.shares_name else name for name, cls in classes]
    advice = suggestion(path, [known.replace("steps.", "") for known in components])
    raise InputError(f"{path} is no component's place, so list its values: PATH=a,b,c. {advice}")


def _slots(recipe: Recipe) -> dict[str, str]:
    """The hook of each parameter that takes a list of operators, by path."""
    return {
        f"{path}.{key}": slot.spec.name
        for path, component in recipe.components().items()
        for key, slot in slots_of(type(component)).items()
        if slot.several
    }


def _operators(recipe: Recipe, path: str) -> tuple[Component, ...]:
    owner, _, key = path.rpartition(".")
    return tuple(getattr(recipe.components()[owner], key))


def _recipe_prefix(path: str) -> str:
    outer, separator, _ = path.rpartition(".recipe.")
    return outer + separator


def _uses_trails(recipe: Recipe, prefix: str) -> bool:
    hooks = {one.hook for at, one in recipe.components().items() if _recipe_prefix(at) == prefix}
    return bool(hooks & {"local_update", "global_update", "perturb"})
