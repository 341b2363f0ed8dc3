"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message says what is wrong and what to do."""


class NoSolutionError(InputError):
    """An estimator's equations have no solution for this sample."""
