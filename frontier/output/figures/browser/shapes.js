// Shapes as layers.py packs them, and the view that puts them on the screen.

function unpacked(text, Type) {
  const letters = atob(text)
  const bytes = new Uint8Array(letters.length)
  for (let i = 0; i < letters.length; i++) bytes[i] = letters.charCodeAt(i)
  return new Type(bytes.buffer)
}

// Part k of some shapes is a point, a line or a ring: the vertices from starts[k] up to starts[k + 1].
function opened(shapes) {
  if (shapes.boxes) return shapes
  const xy = Float64Array.from(unpacked(shapes.xy, Float32Array))
  const starts = unpacked(shapes.starts, Int32Array)
  const count = starts.length - 1
  const boxes = new Float64Array(4 * count)
  for (let k = 0; k < count; k++) {
    let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity]
    for (let i = starts[k]; i < starts[k + 1]; i++) {
      const x = (xy[2 * i] += shapes.origin[0])
      const y = (xy[2 * i + 1] += shapes.origin[1])
      west = Math.min(west, x)
      south = Math.min(south, y)
      east = Math.max(east, x)
      north = Math.max(north, y)
    }
    boxes.set([west, south, east, north], 4 * k)
  }
  return Object.assign(shapes, { xy, starts, count, boxes })
}

// A window of `width` by `height` pixels round the map's point (x, y), at `scale` pixels to the unit.
class View {
  constructor(x, y, scale, width, height) {
    Object.assign(this, { x, y, scale, width, height })
  }

  static fitting([west, south, east, north], width, height, border = 14) {
    const scale = Math.min((width - 2 * border) / (east - west), (height - 2 * border) / (north - south))
    return new View((west + east) / 2, (south + north) / 2, scale, width, height)
  }

  left(x) {
    return this.width / 2 + (x - this.x) * this.scale
  }

  top(y) {
    return this.height / 2 - (y - this.y) * this.scale
  }

  place(left, top) {
    return [this.x + (left - this.width / 2) / this.scale, this.y - (top - this.height / 2) / this.scale]
  }

  // The view at another scale that has the map's point (x, y) at this pixel.
  holding([x, y], left, top, scale) {
    const [across, down] = [left - this.width / 2, top - this.height / 2]
    return new View(x - across / scale, y + down / scale, scale, this.width, this.height)
  }

  // The numbers of the parts that come within `margin` pixels of the window.
  parts(shapes, margin) {
    const { boxes, count } = opened(shapes)
    const [west, north] = this.place(-margin, -margin)
    const [east, south] = this.place(this.width + margin, this.height + margin)
    const seen = []
    for (let k = 0; k < count; k++) {
      const at = 4 * k
      if (boxes[at] <= east && boxes[at + 2] >= west && boxes[at + 1] <= north && boxes[at + 3] >= south) seen.push(k)
    }
    return seen
  }

  // The middle of a part, and its longer side, in pixels.
  spot({ boxes }, k) {
    const at = 4 * k
    const size = Math.max(boxes[at + 2] - boxes[at], boxes[at + 3] - boxes[at + 1]) * this.scale
    return [this.left((boxes[at] + boxes[at + 2]) / 2), this.top((boxes[at + 1] + boxes[at + 3]) / 2), size]
  }

  // Visit a part's vertices in pixels, but for those within `grain` of the one before.
  walk({ xy, starts }, k, grain, visit) {
    let lastLeft = Infinity
    let lastTop = Infinity
    for (let i = starts[k], end = starts[k + 1] - 1; i <= end; i++) {
      const left = this.left(xy[2 * i])
      const top = this.top(xy[2 * i + 1])
      if (i < end && Math.abs(left - lastLeft) + Math.abs(top - lastTop) < grain) continue
      visit(left, top, i == starts[k])
      lastLeft = left
      lastTop = top
    }
  }
}
