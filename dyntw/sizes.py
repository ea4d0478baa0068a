"""The sizes past which dyntw refuses work."""

from dataclasses import dataclass


@dataclass(slots=True)
class Limits:
    """Assign to a field of `dyntw.limits` to change it for the whole process."""

    #: Rows in one table.
    table_rows: int = 20_000_000
    #: Bytes of all tables together, with the room to make the next one.
    memory: int = 4_000_000_000
    #: Vertices that a file's header may declare.
    declared_vertices: int = 10_000_000
    #: Bytes of a file, after it is decompressed.
    file_bytes: int = 500_000_000
    #: Values of one field, and guesses for one vertex or edge.
    domain_size: int = 100_000
    #: Bytes of cached plans for one program. Past it, plans are dropped and made again.
    cache_bytes: int = 400_000_000
    #: Parts of all the states that a formula's automata have reached.
    formula_states: int = 20_000_000
    #: Memoised transitions of a formula's automata. Past it, they are dropped and made again.
    formula_memo: int = 3_000_000
    #: Steps in one call of a raw program's `initial`, `transition` or `answer`.
    raw_steps: int = 10_000_000
    #: Parts of one value in a raw program, those of nested values included.
    value_size: int = 2_000_000
    #: Levels of tuples, sets and maps inside one another.
    value_depth: int = 50
    #: Bits of a numerator or denominator in a raw program.
    number_bits: int = 1 << 18
    #: Calls of a raw program's helpers inside one another.
    call_depth: int = 100
    #: Steps of the exact search for one verdict on whether treewidth is at most k.
    treewidth_steps: int = 300_000_000


limits = Limits()
