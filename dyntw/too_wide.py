"""Giving up early, and helpfully, on a graph that is too wide for a program."""

import math
from decimal import Decimal

from dyntw.errors import LimitError
from dyntw.sizes import limits

# The prediction is an upper bound and may be far off: most rows may be rejected. So a run is
# always tried. If the prediction passes the limit this many times over, the run is soon given up.
_HOPELESS = 1000
_SHARE_TRIED = 0.01


def patience(states_per_vertex: float, width: int) -> float:
    """The rows at which a run should give up without waiting for the limit."""
    hopeless = (width + 1) * math.log(states_per_vertex) > math.log(_HOPELESS * limits.table_rows)
    return limits.table_rows * _SHARE_TRIED if hopeless else math.inf


def refusal(name: str, states_per_vertex: float, width: int, cause: object) -> LimitError:
    predicted = Decimal(states_per_vertex) ** (width + 1)
    return LimitError(
        f"the graph is too wide for {name}: the decomposition has width {width}, and with "
        f"{states_per_vertex:.3g} states for each vertex a table is predicted to have up to "
        f"{predicted:.2g} rows; {cause}. Try a narrower decomposition of your own (--td), "
        "a program with fewer states, a higher table_rows and memory (--limit, or dyntw.limits), "
        "or a general solver such as CP-SAT"
    )
