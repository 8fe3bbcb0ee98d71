"""Does a connector test show a reliability at a confidence? (IEC TS 61586)

`spec` holds the requirement. Readings become one value per contact (`measure`), then a sample per
contact group (`groups`). `connector` fits and bounds the chosen model; `alternatives`, `pass_fail`
and `diagnostics` say what the answer rests on; `checks` asks the same of all stages and of the
`tail` of all contacts; `stage_table` sums up each stage; `document` puts it together.
"""

from pinlife.analyses.assess.analysis import assess

__all__ = ["assess"]
