"""`dyntw show`"""

from dyntw.cli.arguments import program_argument, read_program
from dyntw.cli.terminal import write_source

EXAMPLES = ("dyntw show dominating_set", "dyntw show matching > my_matching.tda")


@program_argument
def command(program_name: str) -> None:
    """Print a program's source."""
    program = read_program(program_name)
    write_source(program.text, program.language)
