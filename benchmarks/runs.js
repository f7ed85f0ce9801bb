// Follows Streamlit's messages, so that `settle` in browser.py knows whether a run is still to come or to end.

const [RERUN, NEW_SESSION, FINISHED, ENDED_FOR_RERUN] = [11, 4, 6, 2] // from BackMsg.proto and ForwardMsg.proto

// The top-level fields of a protocol buffer, each with its number or its length.
function fieldsOf(bytes) {
  const fields = new Map()
  let at = 0
  const varint = (scale = 1) => (bytes[at] & 127) * scale + (bytes[at++] & 128 ? varint(scale * 128) : 0)
  while (at < bytes.length) {
    const [tag, value] = [varint(), varint()]
    fields.set(tag >> 3, value)
    if ((tag & 7) == 2) at += value
  }
  return fields
}

window.run = { state: "asked", heard: performance.now() }
window.WebSocket = class extends WebSocket {
  constructor(...given) {
    super(...given)
    this.addEventListener("message", ({ data }) => {
      const fields = fieldsOf(new Uint8Array(data))
      if (fields.has(NEW_SESSION)) run.state = "running"
      if (fields.has(FINISHED) && fields.get(FINISHED) != ENDED_FOR_RERUN && run.state == "running") run.state = "ended"
      run.heard = performance.now()
    })
  }

  send(bytes) {
    if (fieldsOf(bytes).has(RERUN)) Object.assign(run, { state: "asked", heard: performance.now() })
    super.send(bytes)
  }
}
