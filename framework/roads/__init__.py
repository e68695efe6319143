"""Distances, travel times and lines along real roads, from an OSRM server."""
