"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message is one line: the cause, the place and, if any, the remedy."""


def excerpt(value: object, width: int = 40) -> str:
    """A short, one-line quotation of a user's value, for messages."""
    text = repr(value)
    return text if len(text) <= width else text[: width - 1] + "…"
