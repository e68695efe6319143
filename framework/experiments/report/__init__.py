"""Writes a study's report, in the format that the file's name asks for."""

from antloom.experiments.report.writing import SUFFIXES, write_report

__all__ = ["SUFFIXES", "write_report"]
