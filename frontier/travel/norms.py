"""To be written."""

from frontier.travel.straight import Straight


class Norm(Straight):
    def __init__(self, power: float) -> None:
        raise NotImplementedError
