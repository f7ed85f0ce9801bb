"""The errors that users meet. Each message is a sentence that names the cause."""


class FrontierError(Exception):
    """Base of every error that Frontier raises on purpose."""


class InputError(FrontierError, ValueError):
    """A file, an option or an argument cannot be used."""


class NoPlanError(FrontierError):
    """The input is sound, but no plan meets the setback or the budget."""


class LimitsError(NoPlanError):
    """No plan was found that serves everybody within the limits. Only if `proved` does none exist."""

    def __init__(self, message: str, proved: bool = False) -> None:
        super().__init__(message)
        self.proved = proved
