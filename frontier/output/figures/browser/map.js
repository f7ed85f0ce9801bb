// A map in a <figure>. Its `base` is all that no plan changes, and its `scene` the rest.

const STREETS = { name: "Street map", help: "Loads tiles from OpenStreetMap, which then sees the area." }
const RELIEF = { name: "Relief" }
const NAMES = { name: "Place names" }
const KEYS = "Map. The arrow keys move it, plus and minus zoom, and Enter clicks its middle."
const ON_STREETS = { ink: "#1b1b1b", paper: "#fff" }
const [LEAST_ZOOM, MOST_ZOOM] = [0.5, 50000] // times the scale that shows the whole
const CLOSE = 45 // pixels to a close-up's radius, from which its details are shown
const ROOMY = 600 // pixels across, from which the legend also lists what is not shown just now
const MUTED = 0.4 // the opacity of what is only background
const [FLUID_MS, REST_MS] = [25, 120]

const hiddenLayers = new Set([STREETS.name]) // for all maps, so that a choice outlasts the page

class SiteMap {
  // A `still` map is for paper. `report` hears of the edits that a visitor makes.
  constructor(figure, { still = false, report } = {}) {
    Object.assign(this, { figure, still, report, selected: null, outline: null, moved: false, sheets: {} })
    const classes = { markers: "markers", bar: "bar", credits: "credits panel", card: "card panel", tip: "tip", legend: "legend" }
    for (const [name, className] of Object.entries(classes)) this[name] = element("div", className)
    this.canvas = element("canvas", "")
    this.stage = element("div", "stage", {}, this.canvas, this.markers, this.bar, this.credits, this.card, this.tip)
    figure.classList.add("site-map", still ? "still" : "live")
    figure.replaceChildren(this.stage, this.legend)
    if (!still) {
      Object.assign(this.stage, { tabIndex: 0, role: "group", ariaLabel: KEYS })
      this.stage.append(this.tools())
      listen(this)
    }
    new ResizeObserver(() => this.scene && this.resized() && this.paint()).observe(this.stage)
  }

  tools() {
    const fullScreen = () => (document.fullscreenElement ? document.exitFullscreen() : this.figure.requestFullscreen())
    this.drawTool = button("✎", DRAW, () => setOutline(this, this.outline ? null : []))
    const tools = [
      button("+", "Zoom in", () => this.zoom(2)),
      button("−", "Zoom out", () => this.zoom(0.5)),
      button("⌂", "Whole map", () => this.select(null, true)),
      ...(document.fullscreenEnabled ? [button("⤢", "Full screen", fullScreen)] : []),
      this.drawTool,
    ]
    return element("div", "tools panel", {}, ...tools)
  }

  show(base, scene) {
    if (base !== this.base) Object.assign(this, { base, outline: null, moved: false, selected: scene.focus, sheets: {} })
    if (this.selected >= scene.sites.length) this.selected = null
    this.scene = scene
    if (!scene.choosing) this.outline = null
    if (this.drawTool) this.drawTool.hidden = !scene.choosing
    keepingFocus(this, () => this.markers.replaceChildren(...siteMarkers(scene.sites, k => this.select(k))))
    this.stage.classList.toggle("editable", scene.editable)
    this.stage.classList.toggle("choosing", scene.choosing)
    this.stage.classList.toggle("muted", scene.muted)
    this.stage.classList.toggle("bare", !scene.legend)
    this.hover(null)
    this.furnish()
    this.paint()
  }

  get theme() {
    const style = getComputedStyle(this.figure)
    return { ink: style.color, paper: style.backgroundColor, font: style.fontFamily }
  }

  get streets() {
    return Boolean(this.base.frame) && !hiddenLayers.has(STREETS.name)
  }

  furnish() {
    keepingFocus(this, () => {
      this.fillLegend()
      this.fillCard()
    })
  }

  fillLegend() {
    const { base, scene } = this
    const pockets = scene.setback && base.peaks && !scene.muted ? [base.peaks] : []
    const switches = this.still ? [] : [base.relief && RELIEF, base.places && NAMES, base.frame && STREETS].filter(Boolean)
    const roomy = !this.still && this.figure.clientWidth > ROOMY
    const layers = scene.layers.filter(layer => roomy || !layer[this.selected == null ? "close" : "far"])
    const flip = name => {
      hiddenLayers.delete(name) || hiddenLayers.add(name)
      for (const figure of document.querySelectorAll(".site-map")) figure.map.scene && (figure.map.furnish(), figure.map.paint())
    }
    const listed = [base.region, ...pockets, base.ground, ...(scene.muted ? [] : base.layers), ...layers, ...switches]
    this.legend.replaceChildren(...legendEntries(scene.legend ? listed : [], hiddenLayers, this.theme, flip))
    this.credits.replaceChildren(...creditLinks([...base.credits, ...(this.streets ? [STREET_CREDIT] : [])]))
  }

  fillCard() {
    const { scene, outline } = this
    const site = !this.still && scene.sites[this.selected]
    const act = action => (this.report({ site: this.selected, action }), this.select(null))
    if (outline) this.card.replaceChildren(...outlineCard(this))
    else if (site) this.card.replaceChildren(...cardContent(site, scene.editable, act, () => this.select(null)))
    else this.card.replaceChildren(...(scene.note ? [scene.note] : []))
    this.stage.classList.toggle("outlining", Boolean(outline))
    for (const marker of this.markers.children) marker.ariaPressed = marker.site === this.selected
  }

  // Go to a site's close-up or back to the whole. Where sites can be edited, only pick one.
  select(site, refit = !this.scene.editable) {
    this.selected = site
    if (refit) this.moved = false
    this.furnish()
    this.paint()
  }

  // A click or a tap that is on no site.
  click(at) {
    if (this.outline) return addCorner(this, at)
    if (this.scene.editable) return this.put(this.selected, at)
    if (this.scene.choosing) {
      this.moved = true
      this.put(null, at)
    }
    this.hover(at)
  }

  // Report that a site, or a new one, was put at a pixel.
  put(site, [left, top]) {
    this.report({ site, at: this.view.place(left, top), pixel: 1 / this.view.scale })
    this.selected = null
    this.furnish()
  }

  zoom(factor) {
    const { x, y, width, height, scale } = this.view
    this.move([x, y], [width / 2, height / 2], scale * factor)
  }

  // Bring a place to a pixel. A map that is slow to paint slides its last picture until the hand rests.
  move(place, [left, top], scale) {
    const whole = View.fitting(this.base.bounds, this.view.width, this.view.height).scale
    this.view = this.view.holding(place, left, top, Math.min(Math.max(scale, whole * LEAST_ZOOM), whole * MOST_ZOOM))
    this.moved = true
    this.hover(null)
    if (this.paintMs < FLUID_MS && !this.streets) return this.paintSoon(0)
    const [old, now] = [this.painted, this.view]
    const [x, y] = old.place(0, 0)
    this.canvas.style.transform = `translate(${now.left(x)}px, ${now.top(y)}px) scale(${now.scale / old.scale})`
    this.placePanels()
    clearTimeout(this.timer)
    this.timer = null
    this.paintSoon(REST_MS)
  }

  paintSoon(ms) {
    this.stage.ariaBusy = true
    this.timer ??= setTimeout(() => this.paint(), ms)
  }

  tileArrived = () => {
    delete this.sheets.streets
    this.paintSoon(REST_MS)
  }

  resized() {
    return this.stage.clientWidth != this.view?.width || this.stage.clientHeight != this.view?.height
  }

  framed(width, height) {
    if (this.moved) return new View(this.view.x, this.view.y, this.view.scale, width, height)
    const site = !this.scene.editable && this.scene.sites[this.selected]
    if (!site) return View.fitting(this.base.bounds, width, height)
    const [[x, y], reach, covered] = [site.at, site.reach, Math.min(this.card.offsetHeight, height / 3)]
    const { scale } = View.fitting([x - reach, y - reach, x + reach, y + reach], width, height - covered)
    return new View(x, y + covered / 2 / scale, scale, width, height)
  }

  blank(canvas, theme) {
    const { width, height } = this.view
    const ratio = this.still ? 2.5 : Math.min(devicePixelRatio, 2)
    Object.assign(canvas, { width: width * ratio, height: height * ratio })
    const pen = canvas.getContext("2d", { willReadFrequently: canvas != this.canvas })
    pen.scale(canvas.width / width, canvas.height / height)
    return { pen, view: this.view, theme }
  }

  // Lay a sheet on the map. It is painted again only when the view, or what it `shows`, has changed.
  lay({ pen, view, theme }, name, shows, opacity, paint) {
    const sheet = (this.sheets[name] ??= { canvas: element("canvas", "") })
    const state = JSON.stringify([view, theme, shows, [...hiddenLayers]])
    if (sheet.state != state) paint(this.blank(sheet.canvas, theme))
    sheet.state = state
    pen.globalAlpha = opacity
    pen.drawImage(sheet.canvas, 0, 0, view.width, view.height)
    pen.globalAlpha = 1
  }

  shown(layers) {
    const close = this.scene.sites.some(site => site.reach * this.view.scale > CLOSE)
    const far = this.selected == null || this.scene.editable
    return layers.filter(layer => !hiddenLayers.has(layer.name) && (close || !layer.close) && (far || !layer.far))
  }

  paint() {
    clearTimeout(this.timer)
    this.timer = null
    const { base, scene, stage } = this
    stage.ariaBusy = false
    if (stage.clientWidth < 40 || stage.clientHeight < 40) return
    const start = performance.now()
    this.painted = this.view = this.framed(stage.clientWidth, stage.clientHeight)
    this.canvas.style.transform = ""
    const brush = this.blank(this.canvas, this.streets ? { ...this.theme, ...ON_STREETS } : this.theme)
    const setback = scene.setback * stretch(base.frame, this.view)
    const strength = scene.muted ? MUTED : 1
    stage.classList.toggle("streets", this.streets)
    if (this.streets) this.lay(brush, "streets", null, 1, sheet => paintStreets(sheet, base.frame, this.tileArrived))
    if (base.relief && !hiddenLayers.has(RELIEF.name))
      this.lay(brush, "relief", null, strength, sheet => {
        paintRelief(sheet, base.relief)
        fadeOutside(sheet, base.ground, 1)
      })
    paintLayers(brush, this.shown([base.ground]))
    if (this.shown([base.region]).length)
      this.lay(brush, "allowed", [setback, scene.muted], (1 + strength) / 2, sheet => {
        this.lay(sheet, "region", null, 1, whole => paintLayers(whole, [base.region]))
        eraseSetback(sheet, base.protected, setback)
        if (setback && base.peaks && !scene.muted && this.shown([base.peaks]).length) paintPockets(sheet, base, scene.setback * (base.frame?.shrink ?? 1))
      })
    this.lay(brush, "base", null, this.streets ? MUTED : strength, sheet => {
      paintLayers(sheet, this.shown(base.layers))
      fadeOutside(sheet, base.ground, 1 - MUTED)
    })
    paintLayers(brush, this.shown(scene.layers))
    if (this.outline) paintOutline(brush, this.outline)
    this.placePanels()
    this.write(brush)
    this.paintMs = performance.now() - start
  }

  write(brush) {
    const { base, scene, view } = this
    const taken = scene.sites.map(({ at: [x, y] }) => [view.left(x) - 12, view.top(y) - 12, view.left(x) + 12, view.top(y) + 12])
    for (const { offsetLeft: left, offsetTop: top, offsetWidth, offsetHeight } of this.stage.querySelectorAll(".panel, .bar"))
      taken.push([left, top, left + offsetWidth, top + offsetHeight])
    for (const { labels, shapes } of this.shown(scene.layers))
      if (labels) paintNames(brush, shapes[0], labels, taken, { weight: 600, most: 40 })
    if (base.places && !this.streets && !hiddenLayers.has(NAMES.name)) paintNames(brush, base.places.shapes[0], base.places.labels, taken)
  }

  placePanels() {
    const { base, scene, view } = this
    scene.sites.forEach(({ at: [x, y] }, k) => {
      const [marker, left, top] = [this.markers.children[k], view.left(x), view.top(y)]
      putAt(marker, left, top)
      marker.tabIndex = left < 0 || top < 0 || left > view.width || top > view.height ? -1 : 0
    })
    const [text, pixels] = roundDistance(view.scale * stretch(base.frame, view), base.unit, Math.min(120, view.width / 4))
    this.bar.textContent = text
    this.bar.style.width = `${pixels}px`
  }

  // Name the point at a pixel, if there is one.
  hover(at) {
    let best = { apart: 9, text: "" }
    for (const { shapes, tips } of at ? this.shown([...this.base.layers, ...this.scene.layers]) : [])
      for (const k of tips ? this.view.parts(shapes[0], 0) : []) {
        const [left, top] = this.view.spot(shapes[0], k)
        const apart = Math.hypot(left - at[0], top - at[1])
        if (apart <= best.apart) best = { apart, text: tips[k] }
      }
    this.hint(best.text, at)
  }

  // Show a text beside a pixel, for good or for so many milliseconds.
  hint(text, at, ms) {
    clearTimeout(this.hinting)
    if (ms) this.hinting = setTimeout(() => this.hint(""), ms)
    this.tip.textContent = text
    if (text) putAt(this.tip, Math.max(0, Math.min(at[0] + 12, this.view.width - this.tip.offsetWidth)), Math.max(0, at[1] - this.tip.offsetHeight - 6))
  }
}
