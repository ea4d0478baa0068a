"""Treewidth at most k, for k up to 3, as an automaton on the decomposition."""

from itertools import chain

from dyntw.engine.bounds.graphs import edges_of, graph_of
from dyntw.engine.bounds.reductions import COMPLETE_UP_TO, reduce_safely
from dyntw.engine.bounds.strips import shorten_strips
from dyntw.engine.update import Bag, Edge

# A state with no more than k times this many inner vertices is not worth a second look.
SMALL_STATE = 10

#: The edges that the reductions leave below a node, or False once treewidth is above k.
State = tuple[Edge, ...] | bool


class TreewidthAtMost:
    """Stands in for the Bodlaender-Kloks automaton. Attach it with one state per vertex.

    A state is the graph below the node after safe reductions that spare the adhesion. The root
    has no adhesion, so there the rules are complete, and nothing is left exactly if the answer
    is yes. A state that grows has its strips shortened, and is dropped if it is too wide by itself.
    """

    def __init__(self, k: int) -> None:
        if not 0 <= k <= COMPLETE_UP_TO:
            raise ValueError(f"the reductions decide k from 0 to {COMPLETE_UP_TO}, not {k}")
        self.k = k

    def initial(self, bag: Bag, adhesion: Bag, edges: tuple[Edge, ...]) -> State:
        return self.transition(bag, adhesion, (), (), edges, (), None)

    def transition(
        self,
        bag: Bag,
        adhesion: Bag,
        left_adhesion: Bag,
        right_adhesion: Bag,
        edges: tuple[Edge, ...],
        left: State,
        right: State | None,
    ) -> State:
        if isinstance(left, bool) or isinstance(right, bool):
            return False
        graph = graph_of(chain(edges, left, right or ()))
        reduce_safely(graph, self.k, adhesion)
        small = len(adhesion) + SMALL_STATE * self.k
        if len(graph) > small:
            shorten_strips(graph, self.k, adhesion)
        state = tuple(edges_of(graph))
        if len(graph) > 2 * small:
            reduce_safely(graph, self.k)
            if graph:
                return False
        return state

    def answer(self, state: State) -> bool:
        return state == ()
