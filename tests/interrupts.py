"""Ctrl-C at a chosen point."""

import sys
from itertools import count


def interrupted(action, step, counts=lambda frame, event: True):
    """Run the action with a KeyboardInterrupt at the step-th event that counts, from 1.

    Returns whether that came.
    """
    steps = count(1)

    def trace(frame, event, argument):
        if counts(frame, event) and next(steps) == step:
            raise KeyboardInterrupt
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        action()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(previous)
    return False
