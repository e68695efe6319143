"""Reads routes from a solution file: CVRPLIB's `.sol`, or antloom's JSON, CSV or xlsx."""

import re
from typing import NamedTuple

from antloom.formats.blocks import Block, number
from antloom.formats.text import FilePath, decode, fault, quoted, read_bytes

_ROUTE = re.compile(r"route ?#? ?\d* ?:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost ?[:= ] ?(\S+)", re.IGNORECASE)


class Solution(NamedTuple):
    """Routes, and the cost that their file states, as it is written there."""

    routes: list[list[int]]
    stated_cost: str | None = None


def read_routes(path: FilePath) -> list[list[int]]:
    """The routes in a solution file. A stop is its position in the problem, counted from 0."""
    return read_solution(path).routes


def read_solution(path: FilePath) -> Solution:
    return _read_sol(decode(read_bytes(path), path).text, path)


def _read_sol(text: str, path: FilePath) -> Solution:
    routes, cost = [], None
    for line, words in Block(path, "the solution", 1, text).rows():
        content = " ".join(words)
        if route := _ROUTE.fullmatch(content):
            routes.append([_stop(word, path, line) for word in route[1].replace(",", " ").split()])
        elif stated := _COST.fullmatch(content):
            number(cost := stated[1], path, line, "the cost")
        elif re.match(r"route\b|route ?#?\d|[-+\d]", content, re.IGNORECASE):
            advice = "Write each route on one line, as in 'Route #1: 4 2 7'."
            raise fault(path, line, f"{quoted(content)} is not a route. {advice}")
    if not routes and cost is None:
        raise fault(path, None, "there are no routes. A line should read like 'Route #1: 4 2 7'.")
    return Solution(routes, cost)


def _stop(word: str, path: FilePath, line: int | None) -> int:
    if not re.fullmatch(r"-?[0-9]{1,15}", word):
        advice = "A stop is its position in the problem's file, counted from 0."
        raise fault(path, line, f"{quoted(word)} is not a stop. {advice}")
    return int(word)
