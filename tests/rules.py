"""Constraints that several tests use."""

from antloom import Constraint, compiled


class Counted(Constraint):
    order_free = True

    @compiled
    def stop(self, stop):
        return self.marks[stop]

    @compiled
    def join(self, left, right, leg):
        return left + right

    @compiled
    def violation(self, route, vehicle):
        return route - self.most
