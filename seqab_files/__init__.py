"""Reads tables as people save them, for `seqab analyze` and the macro `seqab.read_files`."""
