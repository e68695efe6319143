"""The disk cache of compiled code. Each key has its own file, so processes share no index.

The cache only saves time. If a file is damaged, or the folder cannot be written, the code is
compiled again.
"""

import contextlib
import hashlib
import os
import pickle
import secrets
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core import serialize
from numba.core.registry import cpu_target

from antloom.jit.fingerprint import digest
from antloom.jit.mode import takes_shortcuts

MAX_FILES = 20_000
_CHECKSUM_BYTES = 32


def folder() -> Path:
    return Path(os.environ.get("ANTLOOM_CACHE_DIR") or platformdirs.user_cache_dir("antloom"))


def write_failure(place: Path) -> str | None:
    """Return a message that says why this cache folder cannot be written, or None if it can."""
    try:
        place.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=place).close()
    except OSError as error:
        advice = "Point ANTLOOM_CACHE_DIR at a folder that can."
        return f"The cache folder {place} cannot be written: {error.strerror}. {advice}"
    return None


def code_folder() -> Path:
    return folder() / "compiled"


@cache
def _toolchain() -> str:
    machinery = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    settings = (numba.config.BOUNDSCHECK, numba.config.OPT)
    versions = (sys.version, numba.__version__, np.__version__)
    processor = cpu_target.target_context.codegen().magic_tuple()
    return digest(*machinery, *settings, *versions, processor)


def _path(key: str) -> Path:
    return code_folder() / f"{digest(_toolchain(), takes_shortcuts(), key)}.bin"


def load(key: str) -> Any | None:
    path = _path(key)
    try:
        stored = path.read_bytes()
        checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(payload).digest() != checksum:
            return None
        value = pickle.loads(payload)
    except Exception:  # after any failure the code is simply compiled again
        return None
    with contextlib.suppress(OSError):
        path.touch()
    return value


def save(key: str, make: Callable[[], Any]) -> None:
    path = _path(key)
    with contextlib.suppress(OSError, pickle.PicklingError, TypeError):
        payload = serialize.dumps(make())
        path.parent.mkdir(parents=True, exist_ok=True)
        # `tempfile` is not used, because its files ignore the umask and other users cannot read
        # them.
        scratch = path.with_suffix(f".{secrets.token_hex(6)}.tmp")
        scratch.write_bytes(hashlib.sha256(payload).digest() + payload)
        scratch.replace(path)


def trim() -> None:
    """Delete the least recently used files, if there are too many."""
    with contextlib.suppress(OSError):
        if len(files := list(code_folder().iterdir())) > MAX_FILES:
            files.sort(key=lambda file: file.stat().st_mtime)
            for stale in files[: -MAX_FILES * 9 // 10]:
                stale.unlink()
