"""Writes dbt projects."""
