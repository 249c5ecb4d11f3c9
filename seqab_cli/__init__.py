"""The `seqab` command: starts a project, and shows what its tables hold."""
