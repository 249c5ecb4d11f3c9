"""The result tables as text, as HTML and as charts."""
