class SeqabError(Exception):
    """A wrong call, or input that cannot be read. The message names the cause and the fix."""

    # So that a traceback shows the name by which it is caught.
    __module__ = "seqab"
