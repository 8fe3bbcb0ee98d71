"""Columns that are taken together are paired by their pandas index, or refused."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from pinlife._errors import InputError

_BY_POSITION = "To pair them by position, pass each as .to_numpy()."
# Types that never have labels. Pairing would cost a small fit more than its solver does.
UNLABELLED = frozenset({type(None), np.ndarray, list, tuple, float, int})


def index_of(values: Any, axis: str = "index") -> Any:
    """The labels of a Series or a DataFrame, known by their methods; None for anything else."""
    labels = getattr(values, axis, None)
    return labels if hasattr(labels, "get_indexer") else None


def first_index(columns: Iterable[Any]) -> Any:
    """The labels of the first column that has any."""
    return next((labels for labels in map(index_of, columns) if labels is not None), None)


def paired(columns: Iterable[tuple[object, Any]], index: Any = None) -> list[Any]:
    """The values of these named columns, in the order of the first that has labels.

    `index` has the labels of a Sample that they go with, whose order then holds. DataFrames are
    paired by their columns' labels too.
    """
    named = list(columns)
    names, values = [repr(name) for name, _ in named], [one for _, one in named]
    for number, axis in enumerate(("index", "columns")):
        lead, wanted = "the Sample", None if number else index
        for i, one in enumerate(values):
            if (labels := index_of(one, axis)) is None:
                continue
            if wanted is None:
                lead, wanted = names[i], labels
            elif not labels.equals(wanted):
                both = f"{lead} and {names[i]}"
                values[i] = one.take(_order(labels, wanted, f"The {axis} of {both}"), axis=number)
                _refuse_unlabelled(names, values, both)
    return values


def _order(labels: Any, wanted: Any, subject: str) -> Any:
    if not (labels.is_unique and wanted.is_unique):
        raise InputError(
            f"{subject} differ, and labels repeat, so the values cannot be paired. Take both from "
            f"one DataFrame. {_BY_POSITION}"
        )
    alike = len(labels) == len(wanted) and labels.nlevels == wanted.nlevels
    if not alike or ((order := labels.get_indexer(wanted)) < 0).any():
        raise InputError(
            f"{subject} do not have the same labels, so the values cannot be paired. Take both "
            f"from one DataFrame. {_BY_POSITION}"
        )
    return order


def _refuse_unlabelled(names: list[str], values: list[Any], both: str) -> None:
    for name, one in zip(names, values, strict=True):
        dimensions: int = getattr(one, "ndim", 1)
        column = hasattr(one, "__len__") and dimensions > 0 and not isinstance(one, str)
        if column and index_of(one) is None:
            raise InputError(
                f"{both} have their index in two orders, and {name} has none, so it could follow "
                f"either. Give it an index too. {_BY_POSITION}"
            )
