"""How structures and results show themselves: short tables, in Jupyter and in print."""

from blastquake.summaries.layout import Table, aligned
from blastquake.summaries.objects import ItemList, ItemTuple, WholeTuple, summarised
from blastquake.summaries.values import four_digits, sized

__all__ = [
    "ItemList",
    "ItemTuple",
    "Table",
    "WholeTuple",
    "aligned",
    "four_digits",
    "sized",
    "summarised",
]
