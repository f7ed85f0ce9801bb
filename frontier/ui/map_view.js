
// Mounts a SiteMap in Streamlit. map_view.py puts this after the script that defines it.

const [PATIENCE_MS, LEAST_HEIGHT, PHONE_WIDTH] = [1000, 400, 640]

// The height that is left in the window, or on a phone one that leaves room to scroll past the map.
function filling(figure) {
  if (innerWidth < PHONE_WIDTH) return Math.round(0.72 * innerHeight)
  const top = figure.getBoundingClientRect().top + (figure.closest("section")?.scrollTop ?? 0)
  return Math.max(LEAST_HEIGHT, Math.round(innerHeight - top - 10))
}

function mount(parent) {
  const figure = parent.appendChild(document.createElement("figure"))
  figure.map = new SiteMap(figure)
  return figure
}

// Keeps the figure at its height, until the watcher that it returns is disconnected.
function fitted(figure) {
  const fit = () => (figure.style.height = `${figure.wanted.height ?? filling(figure)}px`)
  const watcher = new ResizeObserver(() => requestAnimationFrame(fit))
  for (const around of [document.documentElement, figure.closest(".block-container")]) around && watcher.observe(around)
  fit()
  return watcher
}

// Streamlit may clean up after a run late or never, with the figure still in use. So a run undoes only its own work.
export default function ({ data, parentElement, setTriggerValue }) {
  const figure = parentElement.querySelector("figure") ?? mount(parentElement)
  Object.assign(figure, { wanted: data, ariaLabel: data.description, ariaBusy: true })
  figure.map.report = edit => setTriggerValue("edit", { ...edit, base: data.key })
  figure.cleanUp?.()
  const watcher = fitted(figure)
  const asking = setInterval(() => setTriggerValue("lacking", true), PATIENCE_MS)

  figure.update = () => {
    if (window.baseMap?.key != data.key) return
    clearInterval(asking)
    const state = data.key + data.scene + figure.map.theme.ink
    if (state != figure.drawn) figure.map.show(window.baseMap.base, JSON.parse(data.scene))
    else figure.map.placePanels()
    Object.assign(figure, { drawn: state, ariaBusy: false })
  }
  if (data.base && window.baseMap?.key != data.key) {
    window.baseMap = { key: data.key, base: JSON.parse(data.base) }
    for (const other of document.querySelectorAll(".site-map")) other != figure && other.update()
  }
  figure.update()

  figure.cleanUp = () => {
    clearInterval(asking)
    watcher.disconnect()
  }
  return figure.cleanUp
}
