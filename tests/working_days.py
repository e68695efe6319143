"""Random small days with any mix of the rules of a working day."""

import numpy as np

from antloom import Problem

SEARCH = {
    "start": "savings_or_insertion",
    "repair": False,
    "steps": {"moves": {"construct": "rebuild", "count": 40}},
}
QUICK = {"max_iterations": 3, "debug": True, "verify": True, "seed": 1}


def random_day(seed, mix, customers=4, vehicles=2):
    """Whole numbers, so that an oracle may try every whole departure."""
    rng, size, mix = np.random.default_rng(seed), customers + 1, mix.split()
    places = rng.integers(0, 20, (size, 2))
    if "setup" in mix:
        places[2] = places[1]
    ways = abs(places[:, None] - places).sum(axis=2)
    fields = {"distances": 2 * ways, "durations": ways, "coordinates": places}
    fields |= {"service_times": rng.integers(2, 14, size), "capacity": 3 * customers}
    fields["demands"] = np.array([0, *rng.integers(1, 5, customers)])
    van = {"name": "van", "count": vehicles, "shift": (10, 260), "fixed_cost": 15}
    ready = rng.integers(30, 130, size).tolist()
    windows = [(0, 250)] + [(a, a + int(rng.integers(25, 110))) for a in ready[1:]]
    if "several" in mix:
        windows[1:] = [[(a, a + 9), (a + 22, a + 30), (b + 15, b + 45)] for a, b in windows[1:]]
    if "breaks" in mix:
        van["breaks"] = [{"time_windows": (70, 95), "duration": 20, "name": "Lunch"}]
    if "two" in mix:
        van["breaks"].append({"time_windows": [(100, 104), (140, 170)], "duration": 7})
    if "shipments" in mix:
        fields["demands"][[1, 3]], windows[3] = 0, (0, 230)
        fields["shipments"] = [{"pickup": 1, "delivery": 3, "amount": 5}]
    if "pickups" in mix:
        fields["pickups"] = [0, *rng.integers(0, 4, customers)]
    if "reloads" in mix:
        van["reloads"], fields["capacity"], fields["loading_times"] = [0], 8, np.full(size, 4)
    if "setup" in mix:
        fields["setup_times"] = rng.integers(3, 9, size)
    if "priorities" in mix:
        fields |= {"priorities": rng.choice([0, 0, 1, 4], size), "allow_unserved": True}
        van["max_stops"], van["count"] = customers // 2, 1
    if "assigned" in mix:
        fields["assigned"] = [None, None, "bike" if "profiles" in mix else "van #2"] + [None] * (
            size - 3
        )
    van |= {"duration_cost": 1.5} if "paid" in mix else {}
    van |= {"max_duration": 190} if "limit" in mix else {}
    van |= {"driving_cost": 3, "service_cost": 0.5, "max_driving": 75} if "driving" in mix else {}
    fields |= {"lateness_cost": 2} if "soft" in mix else {}
    fields |= {"allow_unserved": True} if "unserved" in mix else {}
    fleet = [van]
    if "profiles" in mix:
        slower = (ways * rng.integers(1, 3, (size, size)), ways + rng.integers(0, 9, (size, size)))
        fields["profiles"] = {"bike": dict(zip(("durations", "distances"), slower, strict=True))}
        bike = {"name": "bike", "count": 1, "profile": "bike", "fixed_cost": 2, "end": None}
        fleet.append(van | bike | {"driving_cost": 1 if "driving" in mix else None})
    return Problem(**fields, time_windows=windows, fleet=fleet)
