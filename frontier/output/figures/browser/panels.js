// What stands on and under a map: sites, the legend, the scale bar, credits and a site's card.
// All text goes in as text, never as HTML.

const LINK = /\(?(https:\/\/www\.openstreetmap\.org\/copyright)\)?\.?/ // a saved study may hold any other
const SMALLER_UNITS = { km: ["m", 1000], mi: ["ft", 5280] }
const MOST_NUMBERED = 60

function element(tag, className, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), { className }, properties)
  made.append(...children)
  return made
}

function button(text, title, onclick) {
  return element("button", "", { type: "button", title, ariaLabel: title, onclick }, text)
}

// Rebuild part of a map. The focus goes to the control of the same name, or else to the map itself.
function keepingFocus(map, rebuild) {
  const nameOf = control => control.ariaLabel ?? control.textContent
  const focused = map.figure.contains(document.activeElement) ? document.activeElement : null
  rebuild()
  if (!focused || focused.isConnected) return
  const twin = [...map.figure.querySelectorAll("button, a")].find(control => nameOf(control) == nameOf(focused))
  ;(twin ?? map.stage).focus({ preventScroll: true })
}

function putAt(thing, left, top) {
  Object.assign(thing.style, { left: `${left}px`, top: `${top}px` })
}

function siteMarkers(sites, select) {
  return sites.map((site, k) => {
    const small = sites.length > MOST_NUMBERED
    const marker = button(small ? "" : site.number, site.title, event => event.detail || select(k))
    marker.className = ["site", small && "small", ...site.marks].filter(Boolean).join(" ")
    marker.style.background = site.colour
    return Object.assign(marker, { site: k })
  })
}

function swatch(layer, theme) {
  const pen = element("canvas", "", { width: 28, height: 24 }).getContext("2d")
  const [brush, look, kind] = [{ pen, theme }, layer.look, layer.shapes[0]?.kind]
  pen.scale(2, 2)
  pen.globalAlpha = Math.max(look.opacity ?? 1, 0.25)
  if (kind == "points") {
    paintSymbol(brush, 7, 6, 4, look)
  } else if (kind == "lines") {
    pen.moveTo(0, 6)
    pen.lineTo(14, 6)
    finish(brush, { stroke: look.stroke ?? look.fill, width: Math.max(1.5, Math.min(look.width ?? 1, 3)), dash: look.dash })
  } else {
    pen.rect(1, 1.5, 12, 9)
    finish(brush, look)
  }
  return pen.canvas
}

// One switch for each name. Layers of the same name come and go together.
function legendEntries(layers, hidden, theme, flip) {
  const named = new Map(layers.filter(layer => layer.name).map(layer => [layer.name, layer]))
  return [...named].map(([name, layer]) => {
    const entry = element("button", "", { type: "button", ariaPressed: !hidden.has(name), onclick: () => flip(name) })
    entry.title = layer.help ?? "Show or hide"
    entry.append(layer.look ? swatch(layer, theme) : element("i", ""), name)
    return entry
  })
}

// The longest round distance that fits in `most` pixels, as text and in pixels.
function roundDistance(pixelsAUnit, unit, most) {
  const [name, factor] = most < pixelsAUnit && unit in SMALLER_UNITS ? SMALLER_UNITS[unit] : [unit, 1]
  const limit = (most / pixelsAUnit) * factor
  const power = 10 ** Math.floor(Math.log10(limit))
  const length = [5, 2, 1].map(digit => digit * power).find(length => length <= limit) ?? power
  return [`${length.toLocaleString("en", { maximumSignificantDigits: 1 })} ${name}`, (length / factor) * pixelsAUnit]
}

function creditLinks(credits) {
  const links = new Map(credits.map(credit => [credit.match(LINK)?.[1] ?? credit, credit]))
  return [...links.values()].map(credit => {
    const [address, text] = [credit.match(LINK)?.[1], credit.replace(LINK, "").replace(/[\s,:]+$/, "")]
    return address ? element("a", "", { href: address, target: "_blank", rel: "noopener" }, text || address) : element("span", "", {}, text)
  })
}

function cardContent(site, editable, act, close) {
  const buttons = (site.actions ?? []).map(action => button(action, action, () => act(action)))
  const head = element("div", "", {}, element("b", "", {}, site.title), ...buttons)
  head.append(editable ? button("×", "Close", close) : button("Whole map", "Back to the whole map", close))
  return [head, editable ? `${site.story} Click the map to move it.` : site.story]
}
