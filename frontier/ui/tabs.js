// Asks for a new run when this tab may be behind its study, and mends two kinds of click. tabs.py mounts this.

function link() {
  const tab = { channel: new BroadcastChannel("frontier"), edition: null, era: null, newest: null, catchUp() {} }
  const catchUpIfSeen = () => !document.hidden && tab.newest > tab.edition && tab.catchUp()
  tab.channel.onmessage = ({ data }) => {
    tab.newest = data.edition
    if (data.era > tab.era) tab.catchUp() // even unseen, it must let go of a study that was deleted
    else catchUpIfSeen()
  }
  document.addEventListener("visibilitychange", catchUpIfSeen)

  // Streamlit reconnects to a restarted server without running the page again.
  const app = document.querySelector("[data-testid=stApp]")
  new MutationObserver(() => app.dataset.testConnectionState == "CONNECTED" && tab.catchUp()).observe(app, {
    attributeFilter: ["data-test-connection-state"],
  })

  // The second click of a double click would act on whatever has taken the first one's place.
  const swallowSecond = event => {
    if (event.detail < 2 || !event.target.closest(".stButton, .stFormSubmitButton")) return
    if (event.target.closest(".st-key-changes")) return // Undo may be clicked in quick succession
    event.stopPropagation()
    event.preventDefault()
  }
  document.addEventListener("click", swallowSecond, true)

  // On a phone the sidebar holds the list of pages, and would stay over the one that was picked.
  document.addEventListener("click", ({ target }) => {
    if (target.closest("[data-testid=stSidebarNavLink]"))
      setTimeout(() => document.querySelector("[data-testid=stSidebarCollapseButton] button")?.click())
  })
  return tab
}

export default function ({ data, setTriggerValue }) {
  document.cookie = data.cookie + (location.protocol === "https:" ? "; Secure" : "")
  const tab = (window.frontierTab ??= link())
  tab.catchUp = () => {
    tab.newest = null
    setTriggerValue("behind", true)
  }
  if (tab.edition !== data.edition) tab.channel.postMessage({ edition: data.edition, era: data.era })
  Object.assign(tab, { edition: data.edition, era: data.era })
}
