"""The operators of adaptive large neighbourhood search (Ropke and Pisinger 2006), for `rebuild`."""
