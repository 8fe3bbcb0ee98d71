"""What do times to failure show about the life in service?

`spec` holds the data and the model asked for. `alternatives` chooses the distribution and fits the
others; `few_failures` answers where no fit is possible; `document` puts it together.
"""

from pinlife.analyses.life.analysis import life

__all__ = ["life"]
