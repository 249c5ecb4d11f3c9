class UserError(Exception):
    """Something that the user can fix. The message is one line, and says how."""


class NoMatch(UserError):
    """A filter has left nothing to show, which is an answer and not a failure."""
