"""`dyntw show`"""

from dyntw.cli.arguments import ProgramArgument, read_program
from dyntw.cli.terminal import write_source

EXAMPLES = ("dyntw show dominating_set", "dyntw show matching > my_matching.tda")


def command(program_name: ProgramArgument) -> None:
    """Print a program's source."""
    program = read_program(program_name)
    write_source(program.text, program.language)
