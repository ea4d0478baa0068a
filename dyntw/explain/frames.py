"""One state of the graph on the page: the part that is drawn, and the story of its run."""

from collections.abc import Collection
from typing import Any

from dyntw.display.drawing import place_tree
from dyntw.display.wording import brief, natural
from dyntw.engine.tree import AnnotatedDecomposition
from dyntw.explain.story import Step, Story
from dyntw.store import Element, owner_of
from dyntw.tables.domains import Bool
from dyntw.tracking import Tracking

MOST_VERTICES = 60
MOST_NODES = 64
# Of a larger tree, fewer nodes are drawn: its top is bushy, and its bags are large.
_NODES_OF_A_PART = 32
# Up to this size, the subtrees that an update keeps are drawn node by node.
_UNFOLDED = 16


def frame(tracking: Tracking, update: str | None, touched: Collection[Any] = ()) -> dict[str, Any]:
    """Call this after the update and before the answer is read, while the prefix is still stale."""
    stale = tracking.run_of(tracking.binding).stale_nodes()
    tree, store = tracking.engine.tree, tracking.store
    size = tree.size[tree.root]
    is_whole = size <= MOST_NODES and len(store.numbers) <= MOST_VERTICES
    opened = stale if is_whole else _top_of(tree, stale)
    ends = [store.numbers[v] for v in touched if v in store.numbers]
    story = Story(tracking, opened, stale, [_overview(update, tree.root, ends)])

    nodes = [tree.root]
    for node in nodes:
        nodes += tree.children(node) if size <= _UNFOLDED or node in opened else ()
    children = {node: [c for c in tree.children(node) if c in nodes] for node in nodes}
    places = place_tree(children)
    drawn = tree.nodes() if is_whole else nodes
    vertices = sorted({v for node in drawn for v in tree.bag[node]})
    edges = [edge for node in drawn for edge in tree.edges[node]]

    notes = []
    if update is not None and len(stale) == size:
        notes.append(f"This time the prefix is the whole tree of {size:,} nodes.")
    elif update is not None:
        notes.append(
            f"The prefix has {len(stale):,} of the {size:,} nodes; the others keep their states."
        )
    if not is_whole:
        notes.append(
            f"Showing a part: the top {len(nodes)} of {size:,} nodes, and the {len(vertices)} of "
            f"{len(store.numbers):,} vertices in their bags."
        )
    value = tracking.value()
    return {
        "update": update,
        "value": "infeasible" if value is None else brief(value, 40),
        "note": " ".join(notes),
        "hints": story.hints,
        "vertices": [
            {"id": v, "name": brief(store.labels[v], 40)}
            | _element(v, tree.top[v], tracking, story)
            for v in vertices
        ],
        "edges": [
            {"ends": edge} | _element(edge, tree.node_of_edge(*edge), tracking, story)
            for edge in edges
        ],
        "nodes": [
            {
                "id": node,
                "children": children[node],
                "place": places[node],
                "bag": sorted((brief(store.labels[v], 10) for v in tree.bag[node]), key=natural),
                "kept": node not in stale,
                "hidden": 0 if children[node] else tree.size[node] - 1,
                "last": story.last.get(node),
                "traced": story.traced.get(node),
            }
            for node in nodes
        ],
        "tables": story.tables,
        "steps": story.steps,
    }


def _overview(update: str | None, root: int, ends: list[int]) -> Step:
    if update is None:
        title = "Before the run"
        text = (
            "Each box of the decomposition is a node, with its bag. The run starts at a leaf and "
            "works up to the root. Press Next, or the right arrow key."
        )
    else:
        title = f"Update: {update}"
        text = (
            "Only a prefix of the tree, the part that holds the root, is computed again. "
            "Each subtree that hangs from it hands over the state it had."
        )
    step = {"kind": "overview", "node": root, "first": 0, "title": title, "text": text}
    return {**step, "bag": [], "focus": ends, "before": []}


def _top_of(tree: AnnotatedDecomposition, stale: Collection[int]) -> set[int]:
    """The highest stale nodes that fit the page together with their children."""
    opened: set[int] = set()
    nodes, vertices = [tree.root], set(tree.bag[tree.root])
    for node in nodes:
        children = tree.children(node)
        more = vertices.union(*(tree.bag[child] for child in children))
        fits = len(nodes) + len(children) <= _NODES_OF_A_PART and len(more) <= MOST_VERTICES
        if node in stale and fits:
            opened.add(node)
            nodes += children
            vertices = more
    return opened


def _element(element: Element, node: int, tracking: Tracking, story: Story) -> dict[str, Any]:
    """When a vertex or edge is processed, and what its inputs and its part in the solution are."""
    store = tracking.store
    told = next(above for above in tracking.engine.tree.root_path(node) if above in story.last)
    own, label = store.attributes(element), store.label(element)
    fields = [field for field in tracking.binding.inputs if field.owner == owner_of(element)]
    inputs = {
        field.name: bool(own[field.name]) if isinstance(field.domain, Bool) else own[field.name]
        for field in fields
        if own.get(field.name) is not None
    }
    guesses = {}
    for name in story.guesses(owner_of(element)):
        part = (story.witness or {})[name]
        guesses[name] = part[label] if isinstance(part, dict) else label in part
    return {
        "step": story.step_of.get(element, story.last[told]),
        "traced": story.traced.get(told),
        "inputs": _caption(inputs),
        "guesses": _caption(guesses),
        "chosen": any(value is True for value in guesses.values()),
    }


def _caption(values: dict[str, Any]) -> str:
    """A true flag shows as its name and a false one not at all; a lone value needs no name."""
    others = [name for name, value in values.items() if not isinstance(value, bool)]
    return " ".join(
        name if value is True else f"{name}=" * (len(others) > 1) + brief(value, 10)
        for name, value in values.items()
        if value is not False
    )
