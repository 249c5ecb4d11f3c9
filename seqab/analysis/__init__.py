"""Works out what a file or frame holds, and runs the package on it."""
