"""The ways in which a table's cell says yes or no."""

YES = ("1", "true", "yes", "y", "x", "wahr", "ja", "vrai", "oui", "si", "sí")
NO = ("", "0", "false", "no", "n", "-", "falsch", "nein", "faux", "non")
