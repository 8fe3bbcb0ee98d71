"""The parts that the documents of several analyses share."""


def warning(code: str, message: str) -> dict[str, str]:
    """An entry of a document's `warnings`. Programs go by the code, people by the message."""
    return {"code": code, "message": message}


def verdict_of(bound_meets: bool, estimate_meets: bool) -> str:
    """``met`` if the bound meets the requirement, ``not_shown`` if only the estimate does."""
    return "met" if bound_meets else "not_shown" if estimate_meets else "not_met"
