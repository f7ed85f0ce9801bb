"""The offset of an area with many rings is that of GEOS."""

import numpy as np
import pytest
import shapely

from frontier.earth.masks import traced
from frontier.earth.offsets import FEW_RINGS, offset


@pytest.mark.parametrize("distance", [-0.001, 0.001, -0.7])
@pytest.mark.parametrize("share", [0.45, 0.8])
def test_an_offset_ring_by_ring_equals_the_buffer_of_the_whole(distance, share):
    cells = shapely.multipolygons(traced(np.random.default_rng(0).random((60, 60)) < share))
    area = shapely.affinity.rotate(cells, 20)
    assert len(shapely.get_rings(shapely.get_parts(area))) > FEW_RINGS
    found = offset(area, distance, 2.0)
    assert found.is_valid
    assert found.symmetric_difference(area.buffer(distance, join_style="mitre", mitre_limit=2.0)).area < 1e-6
