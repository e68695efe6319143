"""The removals and the insertion of Ropke and Pisinger (2006), as operators of `rebuild`."""
