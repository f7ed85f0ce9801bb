// How far each pixel is from a crowd of shapes. That is found once for a view, and then gives any setback at once.

const FIELD_REACH = 64 // pixels, beyond which a distance is not needed

// Which pixels of the view, widened by FIELD_REACH on every side, the shapes touch.
function touched({ view, theme }, shapes) {
  const wide = new View(view.x, view.y, view.scale, view.width + 2 * FIELD_REACH, view.height + 2 * FIELD_REACH)
  const pen = new OffscreenCanvas(wide.width, wide.height).getContext("2d", { willReadFrequently: true })
  const [brush, marks] = [{ pen, view: wide, theme }, new Uint8Array(wide.width * wide.height)]
  for (const k of wide.parts(shapes, 0)) {
    const [left, top, size] = wide.spot(shapes, k)
    if (size >= SPECK) trace(brush, shapes, k)
    else if (left >= 0 && left < wide.width) marks[Math.floor(top) * wide.width + Math.floor(left)] = 1
  }
  finish(brush, { fill: shapes.kind == "areas" && "#000", stroke: "#000", width: 0.5 })
  const { data } = pen.getImageData(0, 0, wide.width, wide.height)
  for (let i = 0; i < marks.length; i++) marks[i] |= data[4 * i + 3] >= 60
  return marks
}

// For each pixel, the distance to the nearest mark above or below it.
function columnGaps(marks, width) {
  const gaps = new Uint8Array(marks.length)
  const beside = i => Math.min(gaps[i] + 1, 2 * FIELD_REACH)
  for (let i = 0; i < marks.length; i++) gaps[i] = marks[i] ? 0 : i < width ? 2 * FIELD_REACH : beside(i - width)
  for (let i = marks.length - width - 1; i >= 0; i--) gaps[i] = Math.min(gaps[i], beside(i + width))
  return gaps
}

// For each pixel of the view, the distance to the nearest mark. Along a row that is the lowest of one parabola for
// each column, as in Felzenszwalb and Huttenlocher's distance transform.
function distanceField(marks, { width, height }) {
  const wide = width + 2 * FIELD_REACH
  const gaps = columnGaps(marks, wide)
  const distances = new Float32Array(width * height).fill(Infinity)
  const [columns, from] = [new Int32Array(wide), new Float64Array(wide)] // each is the lowest from there on
  for (let top = 0; top < height; top++) {
    const row = gaps.subarray((top + FIELD_REACH) * wide)
    let count = 0
    for (let x = 0; x < wide; x++) {
      if (row[x] > FIELD_REACH) continue
      let crossing = -Infinity
      for (; count; count--) {
        const last = columns[count - 1]
        crossing = (row[x] * row[x] + x * x - row[last] * row[last] - last * last) / (2 * (x - last))
        if (crossing > from[count - 1]) break
      }
      columns[count] = x
      from[count++] = crossing
    }
    for (let left = 0, k = 0; count && left < width; left++) {
      while (k + 1 < count && from[k + 1] < left + FIELD_REACH) k++
      const across = left + FIELD_REACH - columns[k]
      distances[top * width + left] = Math.sqrt(across * across + row[columns[k]] * row[columns[k]])
    }
  }
  return distances
}

// Cover all that lies within `reach` pixels of some shapes, which is less than FIELD_REACH.
function paintWithin(brush, shapes, reach) {
  const { pen, view } = brush
  const state = JSON.stringify(view)
  if (shapes.field?.state != state) shapes.field = { state, distances: distanceField(touched(brush, shapes), view) }
  const { distances } = shapes.field
  const cover = new ImageData(view.width, view.height)
  const { data } = cover
  for (let i = 0; i < distances.length; i++)
    if (distances[i] < reach + 0.5) data[4 * i + 3] = 255 * (reach + 0.5 - distances[i])
  const sheet = new OffscreenCanvas(view.width, view.height).getContext("2d", { willReadFrequently: true })
  sheet.putImageData(cover, 0, 0)
  pen.drawImage(sheet.canvas, 0, 0)
}
