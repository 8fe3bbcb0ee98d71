"""What every analysis of a test assumes."""

INTRINSIC = (
    "This is the design's intrinsic reliability, a ceiling on what the field will see: faults of "
    "manufacture, assembly and handling are not in it."
)
