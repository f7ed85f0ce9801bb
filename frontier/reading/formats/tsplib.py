"""The planar instances of TSPLIB, the usual benchmarks of location research."""

import io
import re
from itertools import takewhile

import pandas as pd

from frontier.model.errors import InputError
from frontier.reading.guards import check_points
from frontier.reading.sheet import Sheet, make_columns

MARK = "NODE_COORD_SECTION"


def read_tsplib(name: str, text: str) -> Sheet:
    head, _, body = text.partition(MARK)
    if re.search(r"EDGE_WEIGHT_TYPE\s*:\s*(GEO|\w+_3D)", head):
        raise InputError(f"{name} is not a planar TSPLIB instance, the only kind that Frontier reads.")
    lines = enumerate(io.StringIO(body, newline=None), start=len(f"{head}.".splitlines()))
    rows = {}
    for number, line in takewhile(lambda item: not re.match(r"\s*(EOF|\w+_SECTION)", item[1]), lines):
        if values := line.split():
            if len(values) != 3:
                raise InputError(f"{name}, row {number}: a node needs a number and two coordinates.")
            rows[number] = values
            check_points(name, len(rows))
    stated = re.search(r"DIMENSION\s*:\s*(\d+)", head)
    if stated and int(stated[1]) != len(rows):
        raise InputError(f"{name} announces {int(stated[1]):,} nodes but has {len(rows):,}.")
    cells = pd.DataFrame(list(rows.values()), index=list(rows), columns=range(3), dtype="str")
    return Sheet(name, make_columns([("node id",), ("x",), ("y",)]), cells, separator=",", unitless=True)
