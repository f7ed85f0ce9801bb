"""Points, lines and areas of the flat map as Plotly traces, on a plain sheet or over a street map."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import plotly.graph_objects as go
import shapely
from shapely import Geometry

from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.output import quantities
from frontier.output.figures.style import Trace, figure

Side = Literal["right", "top"]
LEGENDS: dict[Side, dict[str, Any]] = {
    "right": {"x": 1.01, "y": 0},
    "top": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
}
LEGEND_ROOM: dict[Side | None, dict[str, int]] = {"right": {"r": 165}, "top": {"t": 55}}
MOST_IN_SVG = 3_000
STREET_TILES = {
    "below": "traces",
    "sourcetype": "raster",
    "sourceattribution": "© OpenStreetMap contributors",
    "source": ["https://tile.openstreetmap.org/{z}/{x}/{y}.png"],
}


@dataclass(frozen=True)
class Canvas:
    """The street map is a layer of tiles on a blank built-in style, so all else shows when no tile loads."""

    problem: Problem
    streets: bool = False

    def points(self, xy: Floats, **style: Any) -> Trace:
        """Markers. Over a street map they are all round, as other symbols and text need the internet."""
        if self.streets:
            marker = {
                key: style["marker"][key] for key in ("size", "color", "opacity") if key in style["marker"]
            }
            style = {key: value for key, value in style.items() if not key.startswith("text")}
            style["marker"] = marker
        mode = "markers+text" if "text" in style else "markers"
        trace = self._trace(xy, mode=mode, hoverinfo="text" if "hovertext" in style else "skip", **style)
        if len(self.problem.demand) > MOST_IN_SVG and not self.streets:
            trace["type"] = "scattergl"  # WebGL draws above SVG, so either all markers use it or none
        return trace

    def spokes(self, hubs: Floats, hub: Ints, ends: Floats, **style: Any) -> Trace:
        """A straight line to each end from its `hub`.

        Each hub's lines are one path that goes out and back, because a browser draws many paths slowly.
        """
        order = np.argsort(hub, kind="stable")
        xy = np.stack([hubs[hub[order]], ends[order]], axis=1).reshape(-1, 2)
        xy = np.insert(xy, 2 * np.flatnonzero(np.diff(hub[order])) + 2, np.nan, axis=0)
        if not self.streets:
            style["line"] = style["line"] | {"simplify": False}
        return self._trace(xy, mode="lines", hoverinfo="skip", **style)

    def area(self, shape: Geometry | list[Geometry], fill: str | None = None, **style: Any) -> Trace:
        """Polygons. Holes wind the other way, which leaves them unfilled."""
        parts = shapely.get_parts(shapely.get_parts(shape))
        parts = shapely.orient_polygons(parts[shapely.get_dimensions(parts) == 2])
        if fill and self.streets:  # a line trace would fill the holes there
            outline = (
                shapely.transform(shapely.multipolygons(parts), self._degrees)
                if len(parts)
                else shapely.MultiPolygon()
            )
            feature = {"type": "Feature", "id": 0, "geometry": shapely.geometry.mapping(outline)}
            data = {
                "geojson": {"type": "FeatureCollection", "features": [feature]},
                "locations": [0],
                "z": [0],
            }
            look = {
                "colorscale": [[0, fill], [1, fill]],
                "showscale": False,
                "marker": {"line": style["line"]},
            }
            return (
                {"type": "choroplethmap", "name": style["name"], "showlegend": True, "hoverinfo": "skip"}
                | data
                | look
            )
        rings = shapely.get_rings(parts)
        corners, ring = shapely.get_coordinates(rings, return_index=True)
        xy = np.insert(corners, np.flatnonzero(np.diff(ring)) + 1, np.nan, axis=0)
        filled = {"fill": "toself", "fillcolor": fill} if fill else {}
        return self._trace(xy, mode="lines", hoverinfo="skip", **filled, **style)

    def figure(self, traces: list[Trace], height: int, legend: Side | None = "right") -> go.Figure:
        """The map, to scale."""
        problem = self.problem
        layout: dict[str, Any] = {
            "uirevision": problem.digest,
            "dragmode": "pan",
            "showlegend": legend is not None,
            "legend": {"font": {"size": 12}} | LEGENDS[legend or "right"],
            # Margins that Plotly must find for itself cost a second and a third drawing.
            "margin": {"l": 0, "r": 0, "t": 5, "b": 0, "autoexpand": False} | LEGEND_ROOM.get(legend, {}),
        }
        if self.streets:
            return figure(traces, height, map=self._view(height), **layout)
        unit = quantities.distance_unit(problem)
        titles = (f"{unit} east", f"{unit} north") if problem.frame else (f"x ({unit})", f"y ({unit})")
        layout["margin"] |= {"l": 58, "b": 44}
        axis = {"showgrid": False, "zeroline": False, "automargin": False, "ticks": "outside"}
        xaxis, yaxis = (axis | {"title": {"text": title, "standoff": 4}} for title in titles)
        return figure(traces, height, xaxis=xaxis, yaxis=yaxis | {"scaleanchor": "x"}, **layout)

    def _trace(self, xy: Floats, **style: Any) -> Trace:
        if not self.streets:
            return {"type": "scatter", "x": xy[:, 0], "y": xy[:, 1], **style}
        lon, lat = self._degrees(xy).T
        return {"type": "scattermap", "lon": lon, "lat": lat, **style}

    def _degrees(self, xy: Floats) -> Floats:
        """Longitudes run on across the 180th meridian, and the gaps between lines stay gaps."""
        degrees = np.where(np.isnan(xy), np.nan, self.problem.to_ground(np.nan_to_num(xy)))
        middle = self.problem.frame.lon if self.problem.frame else 0.0
        degrees[:, 0] = (degrees[:, 0] - middle + 180) % 360 + middle - 180
        return degrees

    def _view(self, height: int) -> dict[str, Any]:
        corners = self._degrees(shapely.get_coordinates(self.problem.region.convex_hull))
        (west, south), (east, north) = corners.min(axis=0), corners.max(axis=0)
        stretch = 1 / max(math.cos(math.radians((south + north) / 2)), 0.05)
        span = 1.1 * max((east - west) / 1.1, (north - south) * stretch, 1e-4)
        centre = {"lon": (west + east) / 2, "lat": (south + north) / 2}
        zoom = math.log2(360 * height / 512 / span)
        return {"style": "white-bg", "layers": [STREET_TILES], "center": centre, "zoom": zoom}
