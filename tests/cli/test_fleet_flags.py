import pytest

from support import ROOT

FIRM = (ROOT / "examples/firm/stops.csv", "--fleet", ROOT / "examples/firm/fleet.csv")
QUICK = ("--debug", "--set", "rebuild.count=25", "--max-iterations", 2)
TOLL = """
import antloom

class Toll(antloom.Component):
    name = "lab.toll"
    price: float = 0
    times: int = 1

    def feasibility(self, problem):
        return []

    def route_cost(self, problem, route):
        return self.price * self.times
"""


@pytest.fixture
def plan(saved):
    return saved("Route #1: 2 3 12 8 13 10\nRoute #2: 4 7\nRoute #5: 6 9 5\n", "plan.sol")


def test_check_shows_vehicles_terms_and_who_is_left_out(antloom, plan):
    out = antloom("check", *FIRM, plan).out
    assert "5  Box truck    South Yard" in out
    assert "- Juniper Kiosk: It is optional, with a prize of 12." in out
    assert "vehicles 145 + prizes 12" in out
    answer = antloom("check", *FIRM, plan, "--json").json
    assert (answer["vehicles"], answer["unserved"], answer["terms"]["prizes"]) == (
        [0, 1, 4],
        [11],
        12,
    )


def test_a_fault_names_the_route_as_the_summary_does(antloom, saved):
    outcome = antloom("check", *FIRM, saved("Route #2: 2\n"), "--allow-unserved", "--json")
    assert outcome.json["faults"] == [
        "Route 2 lacks the skill fridge, which stop Alder Cafe needs."
    ]


def test_solve_starts_from_a_fleets_plan(antloom, plan):
    given = antloom("check", *FIRM, plan, "--json").json["cost"]
    outcome = antloom("solve", *FIRM, "--initial", plan, "--json", *QUICK)
    assert (outcome.status, outcome.json["cost"] <= given) == (0, True)


def test_flags_add_terms_and_rules(antloom, saved):
    stops = saved("x,y,weight,volume,due\n0,0,,,\n3,4,2,1,1\n", "stops.csv")
    both = (stops, saved("Route #1: 1\n"), "--json", "--capacity", "5,1", "--lateness-cost", 3)
    answer = antloom("check", *both, "--load-cost", 0.5, "--objective", "longest").json
    assert (answer["feasible"], answer["cost"]) == (True, 10 + 3 * 4 + 0.5 * 2 * 5)
    assert "at least 2" in antloom("check", *both, "--min-vehicles", 2).json["faults"][0]


def test_a_parameter_joins_those_of_the_file(antloom, saved):
    text = '{"coordinates": [[0, 0], [3, 4]], "parameters": {"lab.toll": {"times": 2}}}'
    files = (saved(text, "a.json"), saved("Route #1: 1\n"), "--plugin", saved(TOLL, "toll.py"))
    answer = antloom("check", *files, "--json", "--parameter", "lab.toll.price=1.5").json
    assert answer["terms"]["lab.toll"] == 3


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--parameter", "price=1"], "NAME.KEY=VALUE"),
        (["--parameter", "lab.toll.price=1"], "no constraint or cost term 'lab.toll'"),
        (["--capacity", "5;1"], "one for each dimension"),
        (["--column", "fleet.size=x"], "no role 'fleet.size'"),
    ],
)
def test_a_bad_flag_is_explained(antloom, plan, flags, words):
    outcome = antloom("check", *FIRM, plan, *flags)
    assert (outcome.status, words in outcome.err) == (2, True)


def test_solve_tells_of_operators_and_of_parts_that_did_nothing(antloom, saved):
    stops = saved("x,y\n0,0\n3,4\n1,5\n6,2\n", "stops.csv")
    idle = saved(TOLL.partition("    def route_cost")[0], "toll.py")
    several = ("--set", "rebuild.remove=[strings, random]")
    outcome = antloom("solve", stops, "--plugin", idle, *several, *QUICK)
    assert "Warning: 'lab.toll' is not active" in outcome.err
    assert "rebuild.remove.random" in outcome.out
    assert "rebuild.insert" not in outcome.out
    unused = ("--recipe", "savings", "--set", "transition=proportional", "--debug")
    assert "Warning: No step of 'savings' uses" in antloom("solve", stops, *unused).err
