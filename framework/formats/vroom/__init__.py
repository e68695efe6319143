"""Problems in VROOM's JSON. Its answers are among the `solutions`."""
