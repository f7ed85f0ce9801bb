// Drawing an area on a map, corner by corner. While that goes on, `map.outline` holds the corners.

const DRAW = "Rule out an area"
const DRAWN_AREA = { fill: "rgba(213, 94, 0, 0.25)", stroke: "#D55E00", width: 2 }
const CLOSING = 12 // pixels from the first corner, within which a click closes the area

function setOutline(map, corners) {
  map.outline = corners
  map.selected = null
  map.moved = true
  map.furnish()
  map.paint()
}

function finishOutline(map) {
  if (map.outline.length >= 3) map.report({ site: null, area: map.outline })
  setOutline(map, null)
}

function addCorner(map, [left, top]) {
  const { outline, view } = map
  const isAt = ([x, y]) => Math.hypot(view.left(x) - left, view.top(y) - top) < CLOSING
  if (outline.length >= 3 && (isAt(outline[0]) || isAt(outline.at(-1)))) finishOutline(map)
  else setOutline(map, [...outline, view.place(left, top)])
}

function outlineCard(map) {
  const done = Object.assign(button("Done", "Done", () => finishOutline(map)), { disabled: map.outline.length < 3 })
  const cancel = button("Cancel", "Cancel", () => setOutline(map, null))
  return [element("div", "", {}, element("b", "", {}, DRAW), done, cancel), "Click each of its corners."]
}

function paintOutline(brush, corners) {
  const { pen, view } = brush
  const pixels = corners.map(([x, y]) => [view.left(x), view.top(y)])
  pen.beginPath()
  for (const pixel of pixels) pen.lineTo(...pixel)
  pen.closePath()
  finish(brush, DRAWN_AREA)
  for (const pixel of pixels) paintSymbol(brush, ...pixel, 4, { ...DRAWN_AREA, fill: "paper" })
}
