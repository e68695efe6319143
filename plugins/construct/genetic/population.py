"""Different good solutions, for a crossover to draw on."""

from antloom import Solution


class Population:
    """Feasible solutions of which no two cost the same.

    Attributes:
        members: The solutions.
    """

    def __init__(self) -> None:
        self.members: list[Solution] = []

    def add(self, solution: Solution) -> None:
        """Add a solution, if it is feasible and new."""
        if self._admits(solution):
            self.members.append(solution)

    def replace(self, place: int, solution: Solution) -> None:
        """Replace the member at index `place`, if the solution is feasible, new and better."""
        if self._admits(solution) and solution.beats(self.members[place]):
            self.members[place] = solution

    def keep_best(self, count: int) -> None:
        """Keep only the `count` best members."""
        self.members[:] = sorted(self.members)[:count]

    def _admits(self, solution: Solution) -> bool:
        is_new = all(solution.beats(other) or other.beats(solution) for other in self.members)
        return solution.feasible and is_new
