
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
  figure.fit = () => (figure.style.height = `${figure.wanted.height ?? filling(figure)}px`)
  figure.watcher = new ResizeObserver(() => requestAnimationFrame(figure.fit))
  for (const around of [document.documentElement, figure.closest(".block-container")]) around && figure.watcher.observe(around)
  return figure
}

export default function ({ data, parentElement, setTriggerValue }) {
  const figure = parentElement.querySelector("figure") ?? mount(parentElement)
  Object.assign(figure, { wanted: data, ariaLabel: data.description, ariaBusy: true })
  figure.map.report = edit => setTriggerValue("edit", { ...edit, base: data.key })
  figure.fit()
  clearInterval(figure.asking)

  figure.update = () => {
    if (window.baseMap?.key != data.key) return
    clearInterval(figure.asking)
    const state = data.key + data.scene + figure.map.theme.ink
    if (state != figure.drawn) figure.map.show(window.baseMap.base, JSON.parse(data.scene))
    else figure.map.placePanels()
    Object.assign(figure, { drawn: state, ariaBusy: false })
  }
  figure.asking = setInterval(() => setTriggerValue("lacking", true), PATIENCE_MS)
  if (data.base && window.baseMap?.key != data.key) {
    window.baseMap = { key: data.key, base: JSON.parse(data.base) }
    for (const other of document.querySelectorAll(".site-map")) other != figure && other.update()
  }
  figure.update()

  return () => {
    clearInterval(figure.asking)
    figure.watcher.disconnect()
    figure.map.watcher.disconnect()
  }
}
