"""A siting rule: how sites must lie to a layer's shapes."""

from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import NDArray

from frontier.model.layers import Shapes


@dataclass(frozen=True, eq=False)
class Rule:
    """Sites stay `kind` of the shapes of `layer`, by `distance` from their fence. None is the setback D.

    `flat` are the layer's shapes that matter to the study area, on the flat map.
    """

    kind: Literal["inside", "outside", "away", "near"]
    layer: Shapes
    distance: float | None
    flat: NDArray[Any] = field(repr=False)
