// Layers, names and the allowed land on a canvas. A `brush` is a context with its view and its theme.

const TURN = 2 * Math.PI
const SPECK = 1.4 // pixels; a smaller area is painted as a dot
const MOST_OUTLINED = 500 // shapes in view whose setback is traced along every edge
const PIXELS_A_NAME = 26000

function colourOf({ theme }, colour) {
  return theme[colour] ?? colour
}

function hatching(pen, colour) {
  const tile = new OffscreenCanvas(6, 6).getContext("2d")
  tile.strokeStyle = colour
  tile.stroke(new Path2D("M-1 7L7 -1M-1 1L1 -1M5 7L7 5"))
  return pen.createPattern(tile.canvas, "repeat")
}

function trace({ pen, view }, shapes, k) {
  view.walk(shapes, k, 0.8, (left, top, first) => (first ? pen.moveTo(left, top) : pen.lineTo(left, top)))
}

function finish(brush, { fill, hatch, stroke, width = 1, dash = [] }) {
  const { pen } = brush
  for (const style of [fill && colourOf(brush, fill), hatch && hatching(pen, hatch)]) {
    if (!style) continue
    pen.fillStyle = style
    pen.fill()
  }
  if (!stroke) return
  Object.assign(pen, { strokeStyle: colourOf(brush, stroke), lineWidth: width })
  pen.setLineDash(dash)
  pen.stroke()
}

function paintAreas(brush, shapes, look) {
  const { pen, view } = brush
  pen.beginPath()
  pen.fillStyle = colourOf(brush, look.stroke ?? look.fill)
  for (const k of view.parts(shapes, 2)) {
    const [left, top, size] = view.spot(shapes, k)
    if (size >= SPECK) trace(brush, shapes, k)
    else if (look.stroke) pen.fillRect(left - SPECK / 2, top - SPECK / 2, SPECK, SPECK)
  }
  finish(brush, look)
}

function paintLines(brush, shapes, { stroke, fill, width, dash }) {
  brush.pen.beginPath()
  for (const k of brush.view.parts(shapes, 6)) trace(brush, shapes, k)
  finish(brush, { stroke: stroke ?? fill, width, dash })
}

function paintSymbol(brush, left, top, radius, look) {
  const { pen } = brush
  pen.beginPath()
  if (look.symbol == "square" || radius < SPECK) {
    pen.rect(left - radius, top - radius, 2 * radius, 2 * radius)
  } else if (look.symbol == "diamond") {
    for (const [x, y] of [[1, 0], [0, 1], [-1, 0], [0, -1]]) pen.lineTo(left + x * radius, top + y * radius)
    pen.closePath()
  } else {
    pen.arc(left, top, radius, 0, TURN)
  }
  finish(brush, look)
}

function paintPoints(brush, shapes, look, radii) {
  const plain = { ...look, hatch: null }
  for (const k of brush.view.parts(shapes, 12)) {
    const [left, top] = brush.view.spot(shapes, k)
    paintSymbol(brush, left, top, radii?.[k] ?? look.radius ?? 2, plain)
  }
}

function paintLayers(brush, layers) {
  const painters = { areas: paintAreas, lines: paintLines, points: paintPoints }
  Object.assign(brush.pen, { lineJoin: "round", lineCap: "round" })
  for (const { shapes, look, radii } of layers) {
    brush.pen.globalAlpha = look.opacity ?? 1
    for (const each of shapes) painters[each.kind](brush, each, look, radii)
  }
  brush.pen.globalAlpha = 1
}

// Take a share of its colour from all that lies outside a layer's areas.
function fadeOutside(brush, { shapes }, share) {
  const { pen, view } = brush
  pen.beginPath()
  pen.rect(0, 0, view.width, view.height)
  for (const areas of shapes) for (const k of view.parts(areas, 2)) trace(brush, areas, k)
  Object.assign(pen, { globalCompositeOperation: "destination-out", fillStyle: `rgba(0, 0, 0, ${share})` })
  pen.fill("evenodd")
  pen.globalCompositeOperation = "source-over"
}

// The shadows of hills: `shades` has the opacity of black for each pixel of a picture that fills `bounds`.
function paintRelief({ pen, view }, relief) {
  if (!relief.picture) {
    const pixels = new ImageData(relief.width, relief.height)
    unpacked(relief.shades, Uint8Array).forEach((shade, i) => (pixels.data[4 * i + 3] = shade))
    relief.picture = new OffscreenCanvas(relief.width, relief.height)
    relief.picture.getContext("2d").putImageData(pixels, 0, 0)
  }
  const [west, south, east, north] = relief.bounds
  pen.drawImage(relief.picture, view.left(west), view.top(north), (east - west) * view.scale, (north - south) * view.scale)
}

// Cover all that lies within `reach` pixels of some shapes. In a crowd, a shape that is small beside the
// reach counts as a point, and one disc serves for all in a cell of a fine grid.
function paintSurroundings(brush, shapes, reach) {
  const { pen, view } = brush
  const parts = view.parts(shapes, reach)
  const isCrowd = parts.length > MOST_OUTLINED
  if (isCrowd && reach < FIELD_REACH) return paintWithin(brush, shapes, reach)
  const grain = isCrowd ? Math.max(1.2, reach / 14) : 0.8
  const [covered, large] = [new Set(), []]
  for (const k of parts) {
    const [left, top, size] = view.spot(shapes, k)
    const cell = Math.round(left / grain) * 1e6 + Math.round(top / grain)
    if (size > 1.5 * grain) large.push(k)
    else if (!covered.has(cell)) {
      covered.add(cell)
      pen.beginPath()
      pen.arc(left, top, reach + size / 2, 0, TURN)
      pen.fill()
    }
  }
  Object.assign(pen, { lineWidth: 2 * reach, lineCap: "round" })
  for (const k of large) {
    // Edge by edge, as a wide stroke of a whole ring leaves holes.
    pen.beginPath()
    view.walk(shapes, k, grain, (left, top, first) => (first || pen.lineTo(left, top), pen.moveTo(left, top)))
    pen.stroke()
  }
  if (shapes.kind != "areas") return
  pen.beginPath()
  for (const k of large) trace(brush, shapes, k)
  pen.fill()
}

// Take the setback round what it protects out of all that is on a canvas.
function eraseSetback(brush, guarded, setback) {
  const { pen, view } = brush
  if (!setback) return
  Object.assign(pen, { globalCompositeOperation: "destination-out", fillStyle: "#000", strokeStyle: "#000" })
  pen.setLineDash([])
  for (const shapes of guarded) paintSurroundings(brush, shapes, setback * view.scale)
  pen.globalCompositeOperation = "source-over"
}

// Mark the pockets that `eraseSetback` left too small to see. Each has a peak, and peaks come highest first.
function paintPockets(brush, { peaks }, setback) {
  const { pen, view } = brush
  const { width, height } = pen.canvas
  const [shapes, ratio, around] = [peaks.shapes[0], width / view.width, 4]
  const clearances = (peaks.heights ??= unpacked(peaks.clearances, Float32Array))
  const alpha = pen.getImageData(0, 0, width, height).data
  const visible = (left, top) => {
    let sum = 0
    for (let y = Math.max(0, top - around); y <= Math.min(view.height - 1, top + around) && sum <= 255; y++)
      for (let x = Math.max(0, left - around); x <= Math.min(view.width - 1, left + around); x++)
        sum += alpha[4 * (Math.floor(y * ratio) * width + Math.floor(x * ratio)) + 3]
    return sum > 255
  }
  const marked = new Set()
  for (const k of view.parts(shapes, 0)) {
    if (clearances[k] < setback) break
    if ((clearances[k] - setback) * view.scale > 2) continue
    const [left, top] = view.spot(shapes, k).map(Math.round)
    const cell = (left >> 3) * 1e6 + (top >> 3)
    if (marked.has(cell) || visible(left, top)) continue
    marked.add(cell)
    paintSymbol(brush, left, top, peaks.look.radius, peaks.look)
  }
}

// Write beside points, in order, wherever there is room. `taken` holds the boxes in use, with their names.
function paintNames(brush, shapes, names, taken, { weight = 400, most } = {}) {
  const { pen, view, theme } = brush
  const overlaps = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]
  Object.assign(pen, { font: `${weight} 12px ${theme.font}`, textBaseline: "middle", lineWidth: 3 })
  Object.assign(pen, { strokeStyle: theme.paper, fillStyle: theme.ink, lineJoin: "round" })
  pen.setLineDash([])
  let room = most ?? Math.max(5, (view.width * view.height) / PIXELS_A_NAME)
  for (const k of view.parts(shapes, 0).slice(0, 300)) {
    const [left, top] = view.spot(shapes, k)
    if (taken.some(box => box[4] == names[k])) continue
    const wide = pen.measureText(names[k]).width
    const corners = [[-wide / 2, -21], [-wide / 2, 7], [14, -7], [-wide - 14, -7], [-wide / 2, -30], [-wide / 2, 16]]
    const box = corners
      .map(([x, y]) => [left + x - 3, top + y, left + x + wide + 3, top + y + 14])
      .filter(box => box[0] > 0 && box[1] > 0 && box[2] < view.width && box[3] < view.height)
      .find(box => !taken.some(other => overlaps(box, other)))
    if (!box) continue
    taken.push([...box, names[k]])
    pen.strokeText(names[k], box[0] + 3, box[1] + 7)
    pen.fillText(names[k], box[0] + 3, box[1] + 7)
    if (--room < 1) return
  }
}
