"""The root of every error that bad input can cause."""


class DyntwError(Exception):
    """Something given to dyntw is wrong. The message says where and why."""


class LimitError(DyntwError):
    """The work asked for would pass a limit on size or time."""
