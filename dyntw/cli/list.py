"""`dyntw list`"""

import dyntw
from dyntw.cli.terminal import write_line

EXAMPLES = ("dyntw list",)


def command() -> None:
    """List the programs of the library."""
    library = dyntw.library()
    width = max(map(len, library))
    for name, summary in sorted(library.items()):
        write_line(f"{name:<{width}}  {summary}")
