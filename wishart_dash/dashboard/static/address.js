// Keeps the address equal to the view, and brings the view back once a lost server answers again.
function keepAddress(model, bokehDocument) {
  let timer
  const write = () => {
    timer = null
    history.replaceState(history.state, "", `?${model.link}`)
  }
  // Browsers refuse a flood of new addresses, which a drag would be.
  model.on("link", () => { timer ??= setTimeout(write, 350) })
  window.currentAddress = () => (write(), location.href)
  // A page or a lesson step is a place to come back to; a move of a slider is not.
  model.on("place", () => {
    if (history.state?.place != model.place) history.pushState({place: model.place}, "", `?${model.link}`)
  })
  history.replaceState({place: model.place}, "")
  addEventListener("popstate", () => model.send_msg({link: location.search}))

  bokehDocument.on_event("connection_lost", async () => {
    write()
    document.getElementById("lost").hidden = false
    const probe = document.querySelector("script[src*='/bokeh.min.js']").src
    do {
      // A whole class must not come back in the same instant.
      await new Promise((resolve) => setTimeout(resolve, 1000 + 2000 * Math.random()))
    } while (!(await fetch(probe, {method: "HEAD", cache: "no-store"}).catch(() => null))?.ok)
    location.reload()
  })
}

