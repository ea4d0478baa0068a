"""The sizes past which dyntw refuses work."""

from dataclasses import dataclass


@dataclass(slots=True)
class Limits:
    """Assign to a field of `dyntw.limits` to change it for the whole process."""

    #: Rows in one table.
    table_rows: int = 20_000_000
    #: Values of one field, and guesses for one vertex or edge.
    domain_size: int = 100_000
    #: Bytes of cached plans for one program. Past it, plans are dropped and made again.
    cache_bytes: int = 400_000_000


limits = Limits()
