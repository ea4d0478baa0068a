"""The Lark grammars of the languages, and the expressions they share."""

from importlib.resources import files


def read(*names: str) -> str:
    """The named grammar files as one grammar."""
    folder = files(__name__)
    return "\n".join((folder / f"{name}.lark").read_text(encoding="utf-8") for name in names)
