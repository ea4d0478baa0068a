"""Graphs, and automata whose answers can be checked without a decomposition."""

from itertools import combinations

from dyntw.engine.dynamic import DynamicDecomposition


class Inventory:
    """Collects every vertex and edge with its label, so that any stale state shows at the root."""

    def __init__(self):
        self.labels = {}

    def initial(self, bag, adhesion, edges):
        items = [vertex for vertex in bag if vertex not in adhesion] + list(edges)
        return adhesion, [(item, self.labels.get(item)) for item in items]

    def transition(self, bag, adhesion, left_adhesion, right_adhesion, edges, left, right):
        right = right or ((), [])
        assert (left[0], right[0]) == (left_adhesion, right_adhesion)
        return adhesion, self.initial(bag, adhesion, edges)[1] + left[1] + right[1]


def assert_current(run, graph):
    """The run of an Inventory lists exactly the networkx graph."""
    items = [*graph, *(tuple(sorted(edge)) for edge in graph.edges)]
    found = run.root_state()[1]
    assert len(found) == len(items)
    assert dict(found) == {item: run.automaton.labels.get(item) for item in items}


def engine_for(vertex_count, edges, states=1, balance=True):
    engine = DynamicDecomposition(vertex_count, edges, balance=balance)
    run = engine.attach(Inventory(), states)
    assert engine.tree.cmpsize[engine.tree.root] == vertex_count
    return engine, run


def height(engine):
    return engine.tree.height[engine.tree.root]


def strip(rows, vertex_count):
    """A grid of so many rows, column by column."""
    down = [(v - 1, v) for v in range(vertex_count) if v % rows]
    across = [(v - rows, v) for v in range(rows, vertex_count)]
    return sorted(down + across, key=max)


def star(vertex_count):
    return [(0, v) for v in range(1, vertex_count)]


def partial_3_tree(vertex_count, random):
    edges, triangles = list(combinations(range(3), 2)), [(0, 1, 2)]
    for v in range(3, vertex_count):
        triangle = random.choice(triangles)
        edges += [(u, v) for u in triangle if random.random() < 0.7]
        triangles += [(*pair, v) for pair in combinations(triangle, 2)]
    return edges


def mixed_updates(engine, count, random):
    """Deletions, re-insertions and new edges at distance two, as (method, u, v)."""
    vertex_count, deleted = len(engine.vertices()), []
    while count:
        u = random.randrange(vertex_count)
        if not engine.neighbours(u):
            continue
        v = random.choice(engine.neighbours(u))
        if count % 3 == 0:
            deleted.append((u, v))
            yield engine.remove_edge, u, v
        else:
            if count % 3 == 1 and deleted:
                u, v = deleted.pop(random.randrange(len(deleted)))
            else:
                v = random.choice(engine.neighbours(v))
            if u == v or engine.has_edge(u, v):
                continue
            yield engine.add_edge, u, v
        count -= 1
