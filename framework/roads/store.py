"""Keeps a server's answers on disk for a week, since maps change."""

import contextlib
import hashlib
import io
import time
from pathlib import Path

import numpy as np

from antloom.errors import InputError
from antloom.model.problem import Floats
from antloom.text.atomic import write_atomically

_FORMAT_VERSION = 1
_SECONDS_KEPT = 7 * 24 * 3600


def folder() -> Path:
    from antloom.jit import cache  # it imports numba, which reading a file does not need

    return cache.folder() / "roads"


class Store:
    """A damaged file, or a folder that cannot be written, only costs another request."""

    def __init__(self) -> None:
        self.folder = folder()
        self.has_failed = False
        with contextlib.suppress(OSError):
            for file in self.folder.glob("*.block"):
                if _is_stale(file):
                    file.unlink(missing_ok=True)

    def file(self, url: str, what: str, *points: Floats) -> Path:
        digest = hashlib.sha256(repr((_FORMAT_VERSION, url, what, *map(len, points))).encode())
        for array in points:
            digest.update(np.ascontiguousarray(array, "<f8").tobytes())
        return self.folder / f"{digest.hexdigest()[:40]}.block"

    def read(self, file: Path) -> Floats | None:
        try:
            content = b"" if _is_stale(file) else file.read_bytes()
        except OSError:
            return None
        if hashlib.sha256(content[32:]).digest() != content[:32]:
            return None
        return np.asarray(np.load(io.BytesIO(content[32:]), allow_pickle=False))

    def write(self, file: Path, values: Floats) -> None:
        np.save(content := io.BytesIO(), values)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            write_atomically(file, hashlib.sha256(content.getvalue()).digest() + content.getvalue())
        except (OSError, InputError):
            self.has_failed = True


def _is_stale(file: Path) -> bool:
    return time.time() - file.stat().st_mtime > _SECONDS_KEPT
