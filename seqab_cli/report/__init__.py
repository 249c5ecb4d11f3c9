"""One self-contained page that shows what the result tables hold."""
