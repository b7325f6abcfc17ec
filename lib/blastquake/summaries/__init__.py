"""How structures and results show themselves: short tables, in Jupyter and in print."""

from blastquake.summaries.layout import Table
from blastquake.summaries.objects import ItemList, ItemTuple, WholeTuple, summarised
from blastquake.summaries.values import sized

__all__ = ["ItemList", "ItemTuple", "Table", "WholeTuple", "sized", "summarised"]
