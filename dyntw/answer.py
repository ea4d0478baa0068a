"""What a tracked program says about the graph."""

from typing import TYPE_CHECKING, Any

from dyntw.tracking import Tracking

if TYPE_CHECKING:
    from dyntw.graph import DynamicGraph


class Answer:
    """Always speaks of the graph as it is now. The work is done when it is read."""

    def __init__(self, graph: "DynamicGraph", tracking: Tracking) -> None:
        self.graph = graph
        self._tracking = tracking

    @property
    def goal(self) -> str | None:
        return self._tracking.binding.goal_name

    @property
    def value(self) -> Any:
        """The answer for the goal. An optimum is None where nothing is feasible."""
        return self._tracking.value()

    def __repr__(self) -> str:
        return f"<answer of {self._tracking.binding.name}, goal {self.goal}>"
