import math

import pytest

POINTS = '{"coordinates": [[0, 0], [3, 4]],\n%s}'


def test_keys_are_the_fields_of_a_problem_and_null_is_endless(read):
    problem = read('{"distances": [[0, 2], [null, 0]], "time_windows": [[0, null], [1, 9]]}')
    assert problem.distances.tolist() == [[0, 2], [math.inf, 0]]
    assert problem.time_windows.tolist() == [[0, math.inf], [1, 9]]


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('"format": 4', ["line 2", "Upgrade"]),
        ('"capacty": 5', ["line 2", "Did you mean 'capacity'"]),
        ('"capacity": 5, "capacity": 6', ["line 2", "repeated"]),
        ('"capacity": "5"', ["line 2", "'5'"]),
        ('"demands": [0, 1]', ["--capacity"]),
        ('"demands": [0, true]', ["line 2", "demands[1] is true"]),
        ('"demands": [0, null]', ["line 2", "demands[1] is null"]),
        ('"demands": [0, NaN]', ["line 2", "nan"]),
        ('"demands": [0, 1, 2]', ["line 2", "demands"]),
        ('"time_windows": [[0, 1], [2]]', ["line 2", "time_windows[1] has length 1"]),
        ('"names": ["a", "a"]', ["line 2", "repeated"]),
        ('"data": {"prizes": [0, 1]}', ["line 2", "'prizes'"]),
        ('"demands": [0,', ["line 2", "broken"]),
        pytest.param('"demands": ' + "[" * 100_000, ["nested"], id="deep"),
    ],
)
def test_refusals_name_the_place_and_the_cause(refusal, entry, words):
    message = refusal(POINTS % entry)
    assert [word for word in ["input.txt", *words] if word not in message] == []


@pytest.mark.usefixtures("goods_are_claimed")
def test_a_plugin_gets_its_data(read):
    problem = read(POINTS % '"data": {"goods": ["", "food"], "volume": 3}')
    assert (problem.data["goods"].tolist(), problem.data["volume"]) == (["", "food"], 3)
