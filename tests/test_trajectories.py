import json

import pytest

from trajectories import REGIMES, STORED, trajectory


@pytest.mark.parametrize("regime", REGIMES)
def test_a_seed_takes_its_stored_course(regime):
    stored = json.loads(STORED.read_text())[regime]
    assert len(stored) > 2
    assert trajectory(regime) == stored
