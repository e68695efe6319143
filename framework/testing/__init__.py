"""The contract tests that the built-in components pass, for the authors of others.

They are plain functions that raise `ContractError`, an `AssertionError`, so any test runner can
call them.
"""

from antloom.testing.components import check_component
from antloom.testing.problems import sample_problems
from antloom.testing.recipes import check_recipe
from antloom.testing.watch import ContractError

__all__ = ["ContractError", "check_component", "check_recipe", "sample_problems"]
