"""The live progress line, and the notice before one-time compilation."""

import math
import sys
import time
from typing import TYPE_CHECKING, Self

from antloom.cli.console import tell
from antloom.text.wording import figure

if TYPE_CHECKING:
    import rich.progress

    from antloom import Progress

_COMPILING = "Compiling the search for this recipe and kind of problem."
COMPILE_NOTICE = f"{_COMPILING} Later runs skip this."

_SECONDS_BETWEEN_DRAWS = 0.1


class _Line:
    """It draws only on a terminal, and leaves nothing there."""

    def __init__(self, *, live: bool = True) -> None:
        self._bar = _new_bar() if live and sys.stderr.isatty() else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None and self._bar.live.is_started:
            self._bar.stop()

    def _show(self, text: str, share: float | None) -> None:
        if (bar := self._bar) is not None:
            if not bar.task_ids:
                bar.add_task("", total=None)
            bar.start()
            total = None if share is None else 1
            bar.update(
                bar.task_ids[0], description=text, total=total, completed=share or 0, refresh=True
            )


class BlockBar(_Line):
    """Follows the blocks of a matrix that comes from a routing server."""

    def __call__(self, done: int, total: int) -> None:
        self._show(f"Roads: {done:,} of {total:,} blocks", done / total)
        if done == total:
            self.__exit__()


class ProgressLine(_Line):
    """An observer of the search."""

    _drawn_at = -math.inf
    _gave_notice = False

    def __call__(self, progress: "Progress") -> None:
        if progress.compiling:
            if not self._gave_notice:
                tell(_compile_notice())
            self._gave_notice = True
        elif self._bar is not None and time.monotonic() - self._drawn_at > _SECONDS_BETWEEN_DRAWS:
            self._draw(progress)
            self._drawn_at = time.monotonic()

    def _draw(self, progress: "Progress") -> None:
        best = "no solution yet"
        if progress.cost is not None:
            best = f"cost {figure(progress.cost)}{'' if progress.feasible else ', infeasible'}"
        self._show(
            f"{progress.seconds:.1f} s  iteration {progress.iteration:,}  {best}", progress.share
        )


def _compile_notice() -> str:
    from antloom.jit import cache

    failure = cache.write_failure(cache.code_folder())
    return f"{_COMPILING} Every run will have to. {failure}" if failure else COMPILE_NOTICE


def _new_bar() -> "rich.progress.Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    return Progress(
        BarColumn(bar_width=24),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    )
