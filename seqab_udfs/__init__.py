"""Anytime-valid statistics for A/B tests."""

__version__ = "0.1.0"
