"""`degradation` by a Wiener or gamma process, and for destructive tests.

`repeated` and `destructive` each fit one contact group, with the variants that its claim must
survive. `checks` puts the groups in series for each check, and `document` writes the result.
"""
