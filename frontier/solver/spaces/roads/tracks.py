"""How short the access track can be, anywhere along a stretch of road."""

import numpy as np

from frontier.model.arrays import Floats


def track_floors(tracks: Floats, lengths: Floats, chords: Floats) -> Floats:
    """For each stretch, both ends of a straight line that lies below the track at every gate on it.

    `tracks` are at most those from its ends, which are `chords` apart. It is at most `lengths` long.

    Take a site that is as near to both ends as it can be. Along the chord the distance to it is a hyperbola,
    and no other site is nearer. The line is parallel to the tracks' own and touches that hyperbola, less the
    farthest that the road can stray from its chord. Where a track that shortens as fast as the gate moves
    would sag less, that is the limit.
    """
    tracks = np.maximum(tracks, tracks[:, ::-1] - chords[:, None])
    near, far = tracks.T
    lengths, safe = np.maximum(lengths, chords), np.maximum(chords, np.finfo(float).tiny)
    slope = np.clip((far - near) / safe, -1.0, 1.0)
    along = (chords - slope * (near + far)) / 2
    aside = np.sqrt(np.maximum(near**2 - along**2, 0.0))
    sag = near + slope * along - aside * np.sqrt(1 - slope**2)
    stray = np.sqrt(lengths**2 - chords**2) / 2
    steepest = (lengths**2 - (far - near) ** 2) / np.maximum(2 * lengths, np.finfo(float).tiny)
    floors = tracks - np.minimum(np.where(near + far > chords, sag + stray, np.inf), steepest)[:, None]
    return np.where(floors.min(axis=1, keepdims=True) > 0, floors, 0.0)
