"""A plan as a workbook: a sheet with all routes, and one for each vehicle's driver."""

import io
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from antloom.formats.solutions.itinerary import (
    Visit,
    breaks_on,
    itinerary,
    vehicle_title,
    waypoint_titles,
)
from antloom.formats.solutions.rows import Cell, Row, plan_rows
from antloom.formats.solutions.vehicles import numbered
from antloom.model.plan import Plan, Route
from antloom.model.problem import Problem
from antloom.text.files import printable
from antloom.text.wording import figure, moment, rounded, span, units_of

_LONGEST_TITLE, _LONGEST_TEXT, _WIDEST_COLUMN = 31, 32_767, 40
_LEADS = {"start": "From", "reload": "Reload", "end": "To"}


def workbook(problem: Problem, plan: Plan) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.active.title, book.active.freeze_panes = "Routes", "A2"
    _fill(book.active, plan_rows(problem, plan))
    for number, route in numbered(problem, plan.routes):
        name = vehicle_title(problem, route.vehicle)
        title = re.sub(
            r"[][:*?/\\']", " ", printable(f"{number} {name}" if name else f"Route {number}")
        )
        sheet = book.create_sheet(title[:_LONGEST_TITLE].strip())
        length = f"{figure(route.distance)} {units_of(problem).distance}".strip()
        heading = " · ".join(
            filter(None, [f"Route {number}", name, length, span(problem, route.duration)])
        )
        _fill(sheet, [(heading,), *(rows := driver_rows(problem, route))])
        _lay_out(sheet, rows)
    book.save(content := io.BytesIO())
    return content.getvalue()


def driver_rows(problem: Problem, route: Route) -> list[Row]:
    """A header, and a row for each visit and break. Columns that would be empty are left out."""
    entries = list(_entries(problem, route))
    keys = dict.fromkeys(key for entry in entries for key in entry)
    columns = [key for key in keys if any(entry.get(key) not in (None, "") for entry in entries)]
    # A detail's key is a tuple, since it may have the heading of one of the other columns.
    header = tuple(key if isinstance(key, str) else key[0] for key in columns)
    return [header, *(tuple(map(entry.get, columns)) for entry in entries)]


def _entries(problem: Problem, route: Route) -> Iterator[dict[Any, Cell]]:
    leads, breaks = waypoint_titles(problem), breaks_on(route)
    for order, visit in enumerate(itinerary(problem, route)):
        for one in (one for one in breaks if one.after == order - 1):
            yield {
                "Stop": one.name,
                "Starts": moment(problem, one.start),
                "Leaves": moment(problem, one.end),
            }
        stop, role = visit.stop, visit.role
        has_stay = role == "customer" or visit.departure > visit.start
        shipped = problem.shipped[stop]
        delivered = visit.figures.get("amounts", problem.demands[stop]) + np.maximum(-shipped, 0)
        yield {
            "No.": order if role == "customer" else _LEADS.get(role) or leads[stop],
            "Stop": problem.names[stop],
            "Arrives": None if role == "start" else moment(problem, visit.arrival),
            "Starts": moment(problem, visit.start) if has_stay else None,
            "Leaves": None if role == "end" else moment(problem, visit.departure),
            "Window": _windows(problem, stop),
            "Late by": span(problem, visit.lateness) if visit.lateness else None,
            "Deliver": _amount(problem, delivered),
            "Collect": _amount(problem, problem.pickups[stop] + np.maximum(shipped, 0)),
            "Load after": _amount(problem, visit.load),
            **_others(problem, visit),
        }


def _others(problem: Problem, visit: Visit) -> dict[Any, Cell]:
    figures = {
        name.capitalize(): rounded(x) for name, x in visit.figures.items() if name != "amounts"
    }
    details = {(heading,): texts[visit.stop] for heading, texts in problem.details.items()}
    return {**figures, **details}


def _windows(problem: Problem, stop: int) -> str:
    richer = (x for x in problem.declared_fields if x.extends == "time_windows")
    several = [problem.declared[field.name][stop] for field in richer]
    windows = (
        several[0]
        if several
        else []
        if problem.time_windows is None
        else [problem.time_windows[stop]]
    )
    return ", ".join(
        f"{moment(problem, ready)}-{moment(problem, due)}"
        if due < math.inf
        else f"from {moment(problem, ready)}"
        for ready, due in windows
        if ready or due < math.inf
    )


def _amount(problem: Problem, amounts: Any) -> str:
    parts = zip(np.ravel(amounts).tolist(), units_of(problem).load, strict=True)
    return ", ".join(f"{figure(x)} {unit}".strip() for x, unit in parts) if np.any(amounts) else ""


def _fill(sheet: Any, rows: Iterable[Row]) -> None:
    for line, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if isinstance(value, str):
                text = printable(value)[:_LONGEST_TEXT]
                sheet.cell(line, column, text).data_type = "s"  # never a formula
            else:
                sheet.cell(line, column, value)


def _lay_out(sheet: Any, rows: list[Row]) -> None:
    """So that it prints as wide as one page, with its header on each."""
    from openpyxl.styles import Alignment, Font

    wrapped, bold = Alignment(horizontal="left", vertical="top", wrap_text=True), Font(bold=True)
    for cells, values in zip(sheet.iter_cols(min_row=2), zip(*rows, strict=True), strict=True):
        widest = max(len(str(value or "")) for value in values)
        sheet.column_dimensions[cells[0].column_letter].width = min(widest, _WIDEST_COLUMN) + 2
        cells[0].font = bold
        for cell in cells:
            cell.alignment = wrapped
    sheet["A1"].font, sheet.freeze_panes, sheet.print_title_rows = bold, "A3", "1:2"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
