export function render({model, el, view}) {
  for (const [key, label] of model.pages) {
    const link = Object.assign(document.createElement("a"), {href: `?page=${key}`, textContent: label})
    link.dataset.key = key
    link.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return
      event.preventDefault()
      model.send_msg({page: key})
    })
    el.append(link)
  }
  const mark = () => {
    for (const link of el.children) link.ariaCurrent = link.dataset.key == model.active ? "page" : null
  }
  model.on("active", mark)
  mark()
  if (!model.whole_page) return
  const reveal = () => el.querySelector("[aria-current]").scrollIntoView({block: "nearest", inline: "center"})
  model.on("active", reveal)
  requestAnimationFrame(reveal)
  model.on("place", () => [window, document.querySelector(".lesson")].forEach((each) => each.scrollTo(0, 0)))
  keepAddress(model, view.model.document)
}
