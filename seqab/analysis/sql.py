"""How the models of an analysis are spelt."""

from typing import Protocol

from seqab.analysis.design import Input


class Sql(Protocol):
    """What differs between a model that runs here, and one that is written into a dbt project."""

    def literal(self, text: str) -> str: ...

    def name(self, text: str) -> str: ...

    def ref(self, model: str) -> str: ...

    def macro(self, name: str, *models: str) -> str: ...

    def rows(self, files: Input) -> str:
        """Their typed columns."""
