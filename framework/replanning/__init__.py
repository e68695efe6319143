"""Plans the rest of a day: what has happened, what remains, and the whole day again."""
