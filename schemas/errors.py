"""The two ways in which a run stops."""


class InputError(Exception):
    """The input was refused. The message names the file or setting, the cause and the remedy."""


class InternalError(Exception):
    """An invariant of ours broke, such as loads that do not balance."""
