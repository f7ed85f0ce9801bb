// Draws a Plotly figure, and on later runs updates it in place. chart.py mounts this.

const CORNERS = "M0 0h9v3H3v6H0zM15 0h9v9h-3V3h-6zM0 15h3v6h6v3H0zM21 15h3v9h-9v-3h6z"
const FULL_SCREEN = {
  name: "Full screen",
  title: "Full screen",
  icon: { width: 24, height: 24, path: CORNERS },
  click: plot => (document.fullscreenElement ? document.exitFullscreen() : plot.requestFullscreen()),
}

function library(address) {
  window.plotlyLoaded ??= new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement("script"), { src: address, onload, onerror }))
  )
  return window.plotlyLoaded
}

function themeOf(element) {
  const style = getComputedStyle(element)
  const [color, paper, rule, family] = ["text-color", "background-color", "border-color-light", "font"].map(
    name => style.getPropertyValue(`--st-${name}`).trim()
  )
  const axis = { gridcolor: rule, zerolinecolor: rule, tickcolor: rule }
  return {
    font: { color, family, size: 13 },
    paper_bgcolor: paper,
    plot_bgcolor: paper,
    hoverlabel: { bgcolor: paper, bordercolor: rule, font: { color, family } },
    xaxis: { ...axis, showgrid: false, zeroline: false },
    yaxis: axis,
  }
}

// Plotly remembers by uid which traces the visitor hid, and traces come and go between plans.
function named(traces) {
  const seen = {}
  return traces.map(trace => {
    const name = (trace.name ?? "").replace(/\W/g, "")
    seen[name] = (seen[name] ?? 0) + 1
    return { ...trace, uid: `t${name}_${seen[name]}` }
  })
}

// Of two marks that overlap Plotly reports the smaller, but a click on the star means the star.
function meant(plot, { x, y, xaxis, yaxis, customdata }) {
  const star = plot.data.find(trace => trace.marker?.symbol == "star")
  if (!star) return customdata
  const apart = Math.hypot(xaxis.d2p(x) - xaxis.d2p(star.x[0]), yaxis.d2p(y) - yaxis.d2p(star.y[0]))
  return apart < star.marker.size / 2 ? star.customdata[0] : customdata
}

function mount(parent) {
  const plot = parent.appendChild(document.createElement("figure"))
  plot.style.margin = 0
  new ResizeObserver(() => plot.data && plot.offsetWidth && window.Plotly.Plots.resize(plot)).observe(plot)
  return plot
}

function draw(plot, figure, theme, config) {
  const layout = { ...figure.layout, autosize: true, template: { layout: theme } }
  const isTouched = matchMedia("(pointer: coarse)").matches
  if (isTouched) layout.dragmode = false // so that a swipe scrolls the page
  plot.settings ??= { ...config, displayModeBar: isTouched ? false : "hover", modeBarButtonsToAdd: [FULL_SCREEN] }
  if (plot.layout) window.Plotly.Fx.unhover(plot)
  window.Plotly.react(plot, named(figure.data), layout, plot.settings)
}

export default function ({ data, parentElement, setTriggerValue }) {
  const plot = parentElement.querySelector("figure") ?? mount(parentElement)
  plot.style.height = `${data.height}px`
  plot.ariaLabel = data.description
  plot.ariaBusy = true
  const wanted = (plot.wanted = { ...data }) // this run's own, as two runs may be given the same data

  function update() {
    if (plot.wanted !== wanted) return
    const theme = themeOf(plot)
    const state = data.figure + JSON.stringify(theme)
    if (state !== plot.drawn) draw(plot, JSON.parse(data.figure), theme, data.config)
    plot.drawn = state
    plot.removeAllListeners("plotly_click")
    if (data.clickable) plot.on("plotly_click", ({ points }) => setTriggerValue("click", meant(plot, points[0])))
    plot.ariaBusy = false
  }
  library(data.library).then(update).catch(error => {
    plot.textContent = "The chart could not be drawn. Reload the page."
    console.error(error)
  })

  // Streamlit may call this just before or after a later run on the same figure.
  return () => {
    if (plot.wanted !== wanted) return
    plot.wanted = plot.drawn = null
    window.Plotly?.purge(plot)
  }
}
