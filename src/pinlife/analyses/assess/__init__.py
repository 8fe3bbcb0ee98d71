"""Does a connector test show a reliability at a confidence? (IEC TS 61586)

Readings become one value per contact (`contacts`), then samples per contact group (`groups`). The
chosen `model` answers the `question`; `alternatives`, `counts` and `checks` say what it rests on.
"""

from pinlife.analyses.assess.analysis import assess

__all__ = ["assess"]
