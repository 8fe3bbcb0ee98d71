"""The terms of each contact's location, made orthonormal for the search."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.joint.readings import SortedContacts
from pinlife.inference.models.design import Design


@dataclass(frozen=True, eq=False)
class Terms:
    """A row for each contact, in `SortedContacts.order`, and a column for each fitted term.

    A contact's location is `x @ theta + known`. The coefficients of `columns` are `basis @ theta`.
    """

    columns: Floats
    known: Floats
    x: Floats
    basis: Floats

    @classmethod
    def of(cls, contacts: SortedContacts, design: Design) -> Self:
        order = contacts.order
        rows, known = design.columns({k: at[order] for k, at in contacts.group.stress.items()})
        ones = np.ones(len(order))
        return cls._made((rows[int(0 in design.given) :] * ones).T, known * ones)

    def with_columns(self, more: Floats) -> Self:
        return self._made(np.column_stack([self.columns, more]), self.known)

    @classmethod
    def _made(cls, columns: Floats, known: Floats) -> Self:
        r = np.asarray(np.linalg.qr(columns, mode="r"))
        if (r.diagonal() ** 2 <= 1e-18 * (columns * columns).sum(axis=0)).any():
            raise FitError(
                "The stresses do not vary enough to fit the acceleration model. Test at more "
                "levels, or give its constants with `--constant`."
            )
        basis = np.linalg.inv(r) * np.sqrt(len(columns))
        return cls(columns, known, np.ascontiguousarray(columns @ basis), basis)
