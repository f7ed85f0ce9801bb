"""The setback as the browser paints it, against Shapely's distances."""

import numpy as np
import pytest
import shapely

from frontier.output.figures.embedding import map_script
from frontier.output.figures.layers import layer

WIDTH, HEIGHT = 400, 300  # a pixel is one unit of the map
ERASED = """([guarded, setbacks, width, height]) => setbacks.map(setback => {
    const pen = new OffscreenCanvas(width, height).getContext('2d')
    pen.fillRect(0, 0, width, height)
    eraseSetback({pen, view: new View(width / 2, height / 2, 1, width, height), theme: {}}, guarded, setback)
    const alpha = pen.getImageData(0, 0, width, height).data.filter((_, i) => i % 4 == 3)
    return alpha.map(value => value < 128).join('')
})"""


@pytest.mark.parametrize("count", [40, 3000])
@pytest.mark.parametrize("kind", ["points", "lines", "areas"])
def test_the_painted_setback_is_true_to_a_pixel_or_two(page, kind, count):
    rng = np.random.default_rng(count)
    villages = np.array([(60, 70), (150, 270), (-30, 200), (WIDTH + 45, -20)])  # two are out of sight
    xy = villages[rng.integers(4, size=count)] + rng.uniform(-15, 15, (count, 2))
    sizes = np.where(np.arange(count) < 5, 30, 0.3)[:, None]
    shapes = {
        "points": shapely.points(xy),
        "lines": shapely.linestrings(np.stack([xy, xy + sizes * rng.normal(size=(count, 2))], axis=1)),
        "areas": shapely.box(*xy.T, *(xy + sizes).T),
    }[kind]
    left, top = np.meshgrid(np.arange(WIDTH) + 0.5, np.arange(HEIGHT) + 0.5)
    pixels = shapely.points(left.ravel(), HEIGHT - top.ravel())
    distances = shapely.STRtree(shapes).query_nearest(pixels, return_distance=True, all_matches=False)[1]

    slacks = {3: 1.5, 20: 1.5, 63: 1.5, 90: 90 / 14 + 1.5}  # far from a crowd, one disc serves for a cell
    page.add_script_tag(content=map_script())
    guarded = layer(None, shapes, {})["shapes"]
    pictures = page.evaluate(ERASED, [guarded, list(slacks), WIDTH, HEIGHT])
    for (setback, slack), picture in zip(slacks.items(), pictures, strict=True):
        erased = np.array(list(picture)) == "1"
        assert erased[distances < setback - slack].all()
        assert not erased[distances > setback + slack].any()
