export function render({model, el}) {
  for (const [key, label] of model.pages) {
    const link = Object.assign(document.createElement("a"), {href: `?page=${key}`, textContent: label})
    link.dataset.key = key
    link.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return
      event.preventDefault()
      model.send_msg(key)
    })
    el.append(link)
  }
  const mark = () => {
    for (const link of el.children) link.ariaCurrent = link.dataset.key == model.active ? "page" : null
  }
  model.on("active", () => {
    mark()
    scrollTo(0, 0)
    history.replaceState(null, "", `?page=${model.active}`)
  })
  mark()
}
