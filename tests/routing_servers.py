"""Routing servers on loopback: a stand-in that can be made to fail, and OSRM itself."""

import contextlib
import json
import os
import shutil
import socket
import subprocess
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

METRES_PER_DEGREE = 100_000


class StandIn(ThreadingHTTPServer):
    """Its roads run along a grid. `fault(number, answer)` may change the answer to each request."""

    def __init__(self, speed=10):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url, self.speed = f"http://127.0.0.1:{self.server_port}", speed
        self.requests, self.most_cells, self.fault = [], 10_000, lambda number, answer: answer
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """A client that has timed out is gone."""

    def answer(self, path):
        parts = urlsplit(path)
        points = np.array([x.split(",") for x in parts.path.split("/")[-1].split(";")], float)
        if parts.path.startswith("/route/"):
            corners = np.c_[points[1:, 0], points[:-1, 1]]
            line = np.insert(points, range(1, len(points)), corners, axis=0)
            return {"code": "Ok", "routes": [{"geometry": {"coordinates": line.tolist()}}]}
        query = parse_qs(parts.query)
        a, b = (points[list(map(int, query[x][0].split(";")))] for x in ("sources", "destinations"))
        if len(a) * len(b) > self.most_cells:
            return {"code": "TooBig", "message": "Too many table coordinates"}
        metres = (METRES_PER_DEGREE * abs(a[:, None] - b).sum(axis=2)).round()
        tables = {"distances": metres.tolist(), "durations": (metres / self.speed).tolist()}
        return {"code": "Ok", **tables, "sources": [{"distance": 1.0} for _ in a]}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        """An answer is JSON, or bytes, or a status; None closes the connection."""
        self.server.requests.append(self.path)
        answer = self.server.fault(len(self.server.requests), self.server.answer(self.path))
        if answer is not None:
            is_refusal = isinstance(answer, dict) and answer.get("code") != "Ok"
            self.send_response(answer if isinstance(answer, int) else 400 if is_refusal else 200)
            self.send_header("Location", f"{self.server.url}/elsewhere")
            self.end_headers()
            if not isinstance(answer, int):
                self.wfile.write(
                    answer if isinstance(answer, bytes) else json.dumps(answer).encode()
                )

    def log_message(self, *arguments):
        pass


@pytest.fixture
def own_cache(tmp_path, monkeypatch):
    """Another server may have had the same port."""
    monkeypatch.setattr("antloom.roads.store.folder", lambda: tmp_path / "roads")
    monkeypatch.setattr("antloom.roads.server._FIRST_PAUSE", 0.001)
    return tmp_path / "roads"


@pytest.fixture
def stand_in(own_cache):
    with StandIn() as server:
        yield server


def _town(side=12):
    """Streets every 0.002 degrees from (47, 9)."""
    nodes = {
        1 + side * i + j: (47 + i / 500, 9 + j / 500) for i in range(side) for j in range(side)
    }
    grid = np.arange(1, side**2 + 1).reshape(side, side)
    lines = ["<osm version='0.6'>"]
    lines += [
        f"<node id='{k}' lat='{lat:.3f}' lon='{lon:.3f}'/>" for k, (lat, lon) in nodes.items()
    ]
    for k, way in enumerate([*grid, *grid.T], 1):
        references = "".join(f"<nd ref='{node}'/>" for node in way)
        lines.append(f"<way id='{k}'>{references}<tag k='highway' v='residential'/></way>")
    return "\n".join([*lines, "</osm>"])


@pytest.fixture(scope="module")
def osrm(tmp_path_factory):
    """The address of OSRM with its default limits, on the map of an invented town."""
    if not (home := Path(os.environ.get("ANTLOOM_OSRM", "")) / "osrm").is_dir():
        pytest.skip("ANTLOOM_OSRM does not name a folder with the package osrm-bindings")
    folder = tmp_path_factory.mktemp("osrm")
    (folder / "town.osm").write_text(_town())
    for command in (
        ("osrm-extract", "-p", home / "share/profiles/car.lua", "town.osm"),
        ("osrm-contract", "town.osrm"),
    ):
        program = shutil.which(command[0], path=home / "bin")
        subprocess.run([program, *command[1:]], cwd=folder, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [home / "bin/osrm-routed", "-i", "127.0.0.1", "-p", str(port), "town.osrm"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as server:
        try:
            for _ in range(300):
                with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()
