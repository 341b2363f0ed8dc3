export function render({model, el}) {
  const draw = () => { el.innerHTML = model.html }
  if (model.live) el.setAttribute("role", "status")
  model.on("html", draw)
  draw()
}
