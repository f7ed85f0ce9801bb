// OpenStreetMap's tiles, bent onto the flat map.

const TILES = "https://tile.openstreetmap.org"
const STREET_CREDIT = "© OpenStreetMap contributors https://www.openstreetmap.org/copyright"
const [DEEPEST_ZOOM, TILE_PIXELS, MOST_TILES, MOST_KEPT] = [19, 256, 100, 400]
const [EQUATOR, ECCENTRICITY, RADIANS] = [6378137, 0.0818191908426215, Math.PI / 180]

const tiles = new Map()

// The latitude on the sphere to which the ellipsoid is mapped with true angles.
function conformal(lat) {
  const shift = ECCENTRICITY * Math.atanh(ECCENTRICITY * Math.sin(lat))
  return Math.atan(Math.sinh(Math.asinh(Math.tan(lat)) - shift))
}

// The diameter of that sphere in map units, for the stereographic map of model/frame.py (Snyder 1987, 21-27).
function diameter(frame) {
  const lat = frame.lat * RADIANS
  const parallel = Math.cos(lat) / Math.sqrt(1 - (ECCENTRICITY * Math.sin(lat)) ** 2)
  return (2 * EQUATOR * frame.scale * parallel) / Math.cos(conformal(lat)) / frame.metres
}

// Map units to a unit on the ground, in the middle of the view.
function stretch(frame, { x, y }) {
  return frame ? frame.scale * (1 + (x * x + y * y) / diameter(frame) ** 2) : 1
}

// The map's point at (u, v) of the tiles' world, which is one wide and one high.
function fromWorld(frame, u, v) {
  const lon = (360 * u - 180 - frame.lon) * RADIANS
  const [lat, middle] = [Math.atan(Math.sinh(Math.PI * (1 - 2 * v))), frame.lat * RADIANS].map(conformal)
  const factor = diameter(frame) / (1 + Math.sin(middle) * Math.sin(lat) + Math.cos(middle) * Math.cos(lat) * Math.cos(lon))
  const north = Math.cos(middle) * Math.sin(lat) - Math.sin(middle) * Math.cos(lat) * Math.cos(lon)
  return [factor * Math.cos(lat) * Math.sin(lon), factor * north]
}

// The reverse. `u` runs on across the 180th meridian.
function toWorld(frame, x, y) {
  const [middle, far] = [conformal(frame.lat * RADIANS), Math.hypot(x, y) || 1e-30]
  const arc = 2 * Math.atan(far / diameter(frame))
  const wanted = Math.asin(Math.cos(arc) * Math.sin(middle) + (y * Math.sin(arc) * Math.cos(middle)) / far)
  const lon = Math.atan2(x * Math.sin(arc), far * Math.cos(middle) * Math.cos(arc) - y * Math.sin(middle) * Math.sin(arc))
  let lat = wanted
  for (let round = 0; round < 4; round++) lat += wanted - conformal(lat)
  return [(lon / RADIANS + frame.lon + 180) / 360, (1 - Math.asinh(Math.tan(lat)) / Math.PI) / 2]
}

function tile(zoom, column, row, arrived) {
  const count = 2 ** zoom
  const address = `${TILES}/${zoom}/${((column % count) + count) % count}/${row}.png`
  if (!tiles.has(address)) tiles.set(address, Object.assign(new Image(), { src: address }))
  if (tiles.size > MOST_KEPT) tiles.delete(tiles.keys().next().value)
  const image = tiles.get(address)
  if (image && !image.complete) image.addEventListener("load", arrived)
  return image?.complete && image.naturalWidth ? image : null
}

// Each tile is laid in pieces that are small enough to count as flat.
function paintTile({ pen, view }, frame, image, zoom, column, row) {
  const pieces = zoom < 8 ? 4 : 1
  const side = image.naturalWidth / pieces
  const corner = (i, j) => {
    const [x, y] = fromWorld(frame, (column + i / pieces) / 2 ** zoom, (row + j / pieces) / 2 ** zoom)
    return [view.left(x), view.top(y)]
  }
  for (let i = 0; i < pieces; i++)
    for (let j = 0; j < pieces; j++) {
      const [a, b, c] = [corner(i, j), corner(i + 1, j), corner(i, j + 1)]
      pen.save()
      pen.transform(b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1], a[0], a[1])
      pen.drawImage(image, i * side, j * side, side, side, 0, 0, 1.006, 1.006)
      pen.restore()
    }
}

// Paint the tiles that are there, and call `arrived` for each that comes later.
function paintStreets(brush, frame, arrived) {
  const { view } = brush
  const rim = [0, 0.5, 1].flatMap(i => [0, 0.5, 1].map(j => toWorld(frame, ...view.place(i * view.width, j * view.height))))
  const [us, vs] = [0, 1].map(axis => rim.map(point => point[axis]))
  const worldPixels = view.height / Math.hypot(us[5] - us[3], vs[5] - vs[3])
  const zoom = Math.max(0, Math.min(DEEPEST_ZOOM, Math.round(Math.log2(worldPixels / TILE_PIXELS))))
  const span = values => [Math.min(...values), Math.max(...values)].map(value => Math.floor(value * 2 ** zoom))
  const [[west, east], [north, south]] = [span(us), span(vs)]
  let left = MOST_TILES
  for (let row = Math.max(0, north); row <= Math.min(2 ** zoom - 1, south); row++)
    for (let column = west; column <= east && left-- > 0; column++) {
      const image = tile(zoom, column, row, arrived)
      if (image) paintTile(brush, frame, image, zoom, column, row)
    }
}
