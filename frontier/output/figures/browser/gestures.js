// The wheel, the mouse, fingers and keys on a map.

const SLIP = 5 // pixels that a click may move
const KEY_STEPS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }
const [TWO_FINGERS, HINT_MS] = ["Use two fingers to move the map.", 1500]
const KEY_ZOOMS = { "+": 2, "=": 2, "-": 0.5 }

function listen(map) {
  const { stage } = map
  const fingers = new Map()
  let grip = null

  function pixel(event) {
    const box = stage.getBoundingClientRect()
    return [event.clientX - box.left - stage.clientLeft, event.clientY - box.top - stage.clientTop]
  }

  // The middle of the fingers, and how far apart they are.
  function hand() {
    const [a, b = a] = fingers.values()
    return { at: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], spread: Math.hypot(a[0] - b[0], a[1] - b[1]) || 1 }
  }

  function take(marker, moved) {
    const { at, spread } = hand()
    grip = { at, spread, marker, moved, place: map.view.place(...at), scale: map.view.scale }
  }

  stage.onpointerdown = event => {
    if (event.button || !map.view || event.target.closest(".panel")) return
    stage.setPointerCapture(event.pointerId)
    fingers.set(event.pointerId, pixel(event))
    take(fingers.size == 1 ? event.target.closest(".site") : null, fingers.size > 1)
  }

  // The second click of a double click would place another site, or one where a card's button just was.
  stage.addEventListener("mousedown", event => grip && (grip.isRepeat = event.detail > 1))

  stage.onpointermove = event => {
    if (!map.view) return
    if (!fingers.has(event.pointerId)) return map.hover(event.target == map.canvas ? pixel(event) : null)
    fingers.set(event.pointerId, pixel(event))
    const { at, spread } = hand()
    grip.moved ||= Math.hypot(at[0] - grip.at[0], at[1] - grip.at[1]) > SLIP
    if (!grip.moved) return
    if (grip.marker && map.scene.editable) putAt(grip.marker, ...at)
    else if (!scrollsPage(event)) map.move(grip.place, at, (grip.scale * spread) / grip.spread)
    else if (Math.abs(at[0] - grip.at[0]) > Math.abs(at[1] - grip.at[1])) map.hint(TWO_FINGERS, at, HINT_MS)
  }

  // One finger scrolls the page, as it does everywhere else. Two move the map, and the page must then stay.
  function scrollsPage(event) {
    return event.pointerType == "touch" && fingers.size == 1 && !document.fullscreenElement
  }

  for (const type of ["touchstart", "touchmove"])
    stage.addEventListener(type, event => event.touches.length > 1 && event.cancelable && event.preventDefault(), { passive: false })

  stage.onpointerup = stage.onpointercancel = event => {
    if (!fingers.delete(event.pointerId)) return
    if (fingers.size) return take(null, true)
    if (event.type == "pointercancel") return map.paint()
    const { marker, moved, isRepeat } = grip
    if (marker && !moved && !map.outline) map.select(marker.site)
    else if (marker && map.scene.editable) map.put(marker.site, pixel(event))
    else if (!moved && !isRepeat) map.click(pixel(event))
  }

  stage.onpointerleave = event => event.pointerType == "mouse" && map.hover(null)

  stage.addEventListener("wheel", event => {
    if (!map.view || event.target.closest(".card")) return
    event.preventDefault()
    const at = pixel(event)
    const lines = event.deltaMode ? event.deltaY : event.deltaY / 33
    map.move(map.view.place(...at), at, map.view.scale * 2 ** (-lines / 6))
  }, { passive: false })

  stage.onkeydown = event => {
    const [step, factor] = [KEY_STEPS[event.key], KEY_ZOOMS[event.key]]
    if (!map.view || event.ctrlKey || event.metaKey) return
    const { x, y, width, height, scale } = map.view
    if (step) map.move([x, y], [width / 2 + 80 * step[0], height / 2 + 80 * step[1]], scale)
    else if (factor) map.zoom(factor)
    else if (event.key == "Enter" && event.target == stage) map.click([width / 2, height / 2])
    else if (event.key == "Escape" && map.outline) setOutline(map, null)
    else if (event.key == "Escape") map.select(null)
    else return
    event.preventDefault()
  }
}
