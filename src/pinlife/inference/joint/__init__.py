"""One model of all drift readings of a contact group, and the check of its path.

Contact i reads `start_i + distance_i * shape(t) / shape(life_i)`, plus errors that are normal and
may wander from one reading to the next. Its log life is `location(stress) + position effect
+ connector effect + scale * Z`. Its exponent is normal about a line in its life's deviation.

| module | job |
|---|---|
| `readings` | the input; sorts contacts into smooth, flat and abrupt; finds the end of settling |
| `terms` | the terms of each contact's location |
| `reduction` | each smooth contact's readings, to five numbers; and the errors of the readings |
| `population` | the likelihood of those numbers, and its maximum |
| `paths` | alternates the last two until they agree: the fit of one path |
| `jumps` | clears the contacts that only seemed to jump, on a path that was not theirs |
| `effects` | tests for connector and position effects |
| `fitting` | `JointFit`: one path with one distribution |
| `posterior`, `life` | its confidence distribution, and its `LifeModel` at the use stress |
| `day_offsets` | the residuals over time, and the offsets that a day's readings share |
| `path_check` | the test of the shape, and early against late readings |
| `selection` | the entry point: all candidates of all groups, and the lowest bound among them |
"""
