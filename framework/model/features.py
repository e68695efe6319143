"""What a problem may have beyond one depot and one plain type of vehicle."""

# Each with what messages call it.
FEATURES = {
    "vehicle_types": "vehicle types",
    "depots": "several depots",
    "dimensions": "loads with several dimensions",
    "optional": "stops that may be left out",
    "groups": "groups",
    "shipments": "shipments",
    "reloads": "reloads",
    "waypoints": "waypoints",
}
