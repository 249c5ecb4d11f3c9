"""The papers' simulations, repeated with seqab's own statistics. `make validate` runs them."""
