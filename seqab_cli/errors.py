class UserError(Exception):
    """Something that the user can fix. The message is one line, and says how."""
