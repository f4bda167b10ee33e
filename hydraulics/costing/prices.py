"""A project's prices, and which of them are still the built-in examples."""

from __future__ import annotations

from hydraulics.inputs.norms import Norms, Row, built_in_norms
from hydraulics.inputs.settings import PriceSettings

PIPES, MATERIALS, WORKS = PRICE_TABLES = "pipe_prices", "material_prices", "work_prices"


class PriceList:
    """`examples` gathers the tables and settings from which an example price was taken.

    A row stops being an example once the user changes it or marks it as verified.
    """

    def __init__(self, norms: Norms, settings: PriceSettings) -> None:
        self._norms, self._settings = norms, settings
        self.examples: set[str] = set()

    def pipe(self, column: str, diameter_mm: int, material: str) -> float:
        """Of a metre, as `pressure` or `gravity` pipe; a size between two rows is interpolated."""
        table = self._norms[PIPES]
        self._take(PIPES, table.covering("diameter_mm", diameter_mm))
        price = table.interpolate("diameter_mm", diameter_mm, column)
        listed = self._norms[MATERIALS].where(name=material)
        if not listed or listed[0]["factor"] == 1:
            return price
        return price * float(self._take(MATERIALS, listed[0])["factor"])

    def work(self, item: str) -> float:
        return float(self._take(WORKS, self._norms[WORKS].where(item=item)[0])["price"])

    def setting(self, name: str) -> float:
        price: float = getattr(self._settings, name)
        if price == getattr(PriceSettings(), name):
            self.examples.add(f"prices.{name}")
        return price

    def _take(self, table: str, row: Row) -> Row:
        if row in built_in_norms()[table].rows:
            self.examples.add(table)
        return row
