"""The files of the catalogue's sets: from a local folder, or downloaded once."""

import logging
import os
from collections.abc import Callable
from fnmatch import fnmatchcase
from pathlib import Path

from antloom.errors import InputError, suggestion
from antloom.formats.benchmarks import catalogue
from antloom.formats.benchmarks.catalogue import Entry
from antloom.jit import cache
from antloom.text.files import fault, read_bytes
from antloom.text.wording import counted

FOLDER_VARIABLE = "ANTLOOM_INSTANCES"
_SECONDS_TO_WAIT = 30


def is_set(name: str) -> bool:
    return name.partition("/")[0].lower() in catalogue.set_names()


def set_files(name: str, folder: Path | None, notify: Callable[[str], object]) -> list[Path]:
    """The checked files of `set`, or of those of its instances that match `set/pattern`."""
    set_name, _, pattern = name.partition("/")
    members = catalogue.entries(set_name)
    entries = [one for one in members if fnmatchcase(one.name.lower(), pattern.lower() or "*")]
    if not entries:
        advice = suggestion(pattern, [one.name for one in members])
        raise InputError(f"The set {set_name} has no instance '{pattern}'. {advice}")
    if local := folder or os.environ.get(FOLDER_VARIABLE):
        return _local_files(name, entries, Path(local), notify)

    downloads = cache.folder() / "instances"
    paths = {entry: downloads / entry.file for entry in entries}
    if missing := [path for path in paths.values() if not path.exists()]:
        if failure := cache.write_failure(missing[0].parent):
            raise InputError(f"Cannot download {name}. {failure}")
        notify(f"Downloading {counted(len(missing), 'file')} of {name} to {downloads}.")
    for entry, path in paths.items():
        _download(entry, path)
    return list(paths.values())


def _local_files(
    name: str, entries: list[Entry], folder: Path, notify: Callable[[str], object]
) -> list[Path]:
    present = [entry for entry in entries if (folder / entry.file).is_file()]
    if not present:
        raise fault(folder, None, f"the folder holds no file of {name}, such as {entries[0].file}.")
    if len(present) < len(entries):
        notify(f"{folder} has {len(present)} of the {len(entries)} instances of {name}.")
    for entry in present:
        if not entry.is_file(read_bytes(folder / entry.file)):
            complaint = f"its checksum is not that of the benchmark {entry.name}"
            advice = "Restore it, or give its path to use it as it is."
            raise fault(folder / entry.file, None, f"{complaint}. {advice}")
    return [folder / entry.file for entry in present]


def _download(entry: Entry, path: Path) -> None:
    import pooch

    pooch.get_logger().setLevel(logging.WARNING)
    downloader = pooch.HTTPDownloader(timeout=_SECONDS_TO_WAIT)
    is_new = not path.exists()
    try:
        pooch.retrieve(entry.url, entry.sha256, path.name, path.parent, downloader=downloader)
        if is_new:  # pooch ignores the umask, which the folder obeys
            path.chmod(path.parent.stat().st_mode & 0o666)
    except OSError as error:
        # An HTTP error has a response; only the system's own errors have a number.
        if (response := getattr(error, "response", None)) is not None:
            reason = f"the server answered {response.status_code}"
        else:
            reason = str(error) if error.errno else "there is no connection"
    except ValueError:
        reason = "the file that came does not have the catalogue's checksum"
    else:
        return
    raise InputError(
        f"Cannot download {entry.name} from {entry.url}: {reason}. To work offline, point "
        f"--instance-folder or {FOLDER_VARIABLE} at a folder that holds {entry.file}."
    )
