"""What do times to failure show about the life in service?

`setup` holds the data and the model asked for. `candidates` chooses the distribution and asks the
others; `few` answers where there are too few failures for a fit; `document` puts it together.
"""

from pinlife.analyses.life.analysis import life

__all__ = ["life"]
