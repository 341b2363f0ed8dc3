// Light or dark: the visitor's last choice, or else the system's.
document.documentElement.dataset.theme =
  localStorage.getItem("theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light")

function toggleTheme() {
  const root = document.documentElement.dataset
  root.theme = root.theme == "dark" ? "light" : "dark"
  localStorage.setItem("theme", root.theme)
  for (const view of Bokeh.index.all_views()) if (view.canvas_view) view.request_repaint()
}

async function copyLink(button) {
  const address = currentAddress()
  try {
    await navigator.clipboard.writeText(address)
  } catch {
    return prompt("Copy this link", address)
  }
  button.textContent = "Copied"
  setTimeout(() => { button.textContent = "Copy link" }, 1500)
}
