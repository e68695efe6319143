"""A matrix in blocks, and a line in pieces, each from the disk or else from the server."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from antloom.errors import RoadsError
from antloom.model.problem import Floats
from antloom.roads.server import RefusedError, Server
from antloom.roads.store import Store

# OSRM's default limit is a table of 100 by 100. The URL of that is a fifth of the longest it takes.
BLOCK = 100


class Table(NamedTuple):
    """`offsets` has each point's metres from the nearest road. An arc without a way is infinite."""

    metres: Floats
    seconds: Floats
    offsets: Floats


def table(
    server: Server, store: Store, points: Floats, progress: Callable[[int, int], object]
) -> Table:
    """Points keep their order, so that a day with a few more stops shares most of its blocks."""
    spans = [slice(first, first + BLOCK) for first in range(0, len(points), BLOCK)]
    found, total = np.empty((2, len(points), len(points))), len(spans) ** 2
    offsets, blocks = np.empty(len(points)), _Blocks(server, store)
    for done, (rows, columns) in enumerate((a, b) for a in spans for b in spans):
        progress(done, total)
        try:
            block = blocks.get(points[rows], points[columns])
        except RoadsError as error:
            kept = f" {done:,} of {total:,} blocks are kept; run again to fetch the rest."
            raise RoadsError(f"{error}{kept * bool(done and not store.has_failed)}") from None
        found[:, rows, columns], offsets[rows] = block[:, :, :-1], block[0, :, -1]
    progress(total, total)
    return Table(found[0], found[1], offsets)


class _Blocks:
    """A block has the metres and the seconds, each with one more column for the offsets."""

    def __init__(self, server: Server, store: Store) -> None:
        self._server, self._store, self._side = server, store, BLOCK

    def get(self, origins: Floats, targets: Floats) -> Floats:
        file = self._store.file(self._server.url, "table", origins, targets)
        if (block := self._store.read(file)) is None:
            self._store.write(file, block := self._fetched(origins, targets))
        return block

    def _fetched(self, origins: Floats, targets: Floats) -> Floats:
        if (side := max(len(origins), len(targets))) <= self._side:
            try:
                return self._asked(origins, targets)
            except RefusedError as error:
                if error.code != "TooBig" or side == 1:
                    raise
                self._side = side - 1
        if len(origins) == side:
            return np.concatenate(
                [self.get(x, targets) for x in np.array_split(origins, 2)], axis=1
            )
        left, right = (self.get(origins, half) for half in np.array_split(targets, 2))
        return np.concatenate([left[:, :, :-1], right], axis=2)

    def _asked(self, origins: Floats, targets: Floats) -> Floats:
        numbers = list(map(str, range(len(origins) + len(targets))))
        answer = self._server.ask(
            "table",
            [*origins, *targets],
            sources=";".join(numbers[: len(origins)]),
            destinations=";".join(numbers[len(origins) :]),
            annotations="duration,distance",
            generate_hints="false",
        )
        shape = (2, len(origins), len(targets))
        arcs = _numbers(self._server, lambda: [answer["distances"], answer["durations"]], shape)
        offsets = _numbers(
            self._server, lambda: [x["distance"] for x in answer["sources"]], shape[1:2]
        )
        # Between points on one segment of road, OSRM's figures may be just below 0.
        if (arcs < -10).any():
            raise RoadsError(f"The routing server {self._server.url} gave a negative figure.")
        arcs = np.where(np.isnan(arcs).any(axis=0), np.inf, arcs.clip(0))
        return np.concatenate(
            [arcs, np.broadcast_to(offsets[:, None], (2, len(origins), 1))], axis=2
        )


def line(server: Server, store: Store, points: Floats) -> Floats:
    """The way through the points, in rows of (latitude, longitude)."""
    pieces = [points[:0]]
    for first in range(0, len(points) - 1, BLOCK - 1):
        file = store.file(server.url, "line", some := points[first : first + BLOCK])
        if (piece := store.read(file)) is None:
            store.write(file, piece := _piece(server, some))
        pieces.append(piece)
    return np.concatenate(pieces)


def _piece(server: Server, points: Floats) -> Floats:
    options = {"overview": "full", "geometries": "geojson", "continue_straight": "false"}
    answer = server.ask("route", points, **options, generate_hints="false")
    found = _numbers(server, lambda: answer["routes"][0]["geometry"]["coordinates"], (-1, 2))
    if not (np.abs(found) <= (180, 90)).all():
        raise RoadsError(f"The routing server {server.url} gave a line that is not on the globe.")
    return found[:, ::-1]


def _numbers(server: Server, part: Callable[[], Any], shape: tuple[int, ...]) -> Floats:
    """null becomes NaN. A size of -1 stands for any."""
    try:
        values = np.array(part(), np.float64)
        if all(wanted in (size, -1) for size, wanted in zip(values.shape, shape, strict=True)):
            return values
    except (LookupError, TypeError, ValueError, OverflowError):
        pass
    raise RoadsError(f"The reply of the routing server {server.url} lacks the figures asked for.")
