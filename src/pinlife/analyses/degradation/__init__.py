"""What does the drift of its contacts show about a connector's life?

`spec` holds the readings and the model asked for. `groups` takes each contact group from paths to
a distribution, and `connector` combines the groups. `pseudo_life_table`, `warnings` and `plot_data`
write parts of the result, and `document` puts it together.
"""

from pinlife.analyses.degradation.analysis import degradation

__all__ = ["degradation"]
