// Bokeh's copy of MathJax is large, so it loads when the fold is first opened.
let loading

function mathjax() {
  return loading ??= new Promise((resolve) => {
    const main = document.querySelector("script[src*='/bokeh.min.js']")?.src
    // A notebook has its own MathJax, or none.
    if (!main) return resolve(window.MathJax ?? {})
    const script = Object.assign(document.createElement("script"), {src: main.replace("/bokeh.min", "/bokeh-mathjax.min")})
    script.onload = () => resolve(Bokeh.require("models/text/mathjax/index"))
    document.head.append(script)
  })
}

export function render({model, el}) {
  el.innerHTML = `<details><summary>The formula and its source</summary><div role="img" tabindex="0"></div><p></p></details>`
  const fold = el.firstChild, [, formula, explanation] = fold.children
  const draw = async () => {
    fold.hidden = !model.latex
    explanation.textContent = model.explanation
    if (fold.open && model.latex) {
      const {tex2svg} = await mathjax()
      formula.ariaLabel = model.latex
      formula.replaceChildren(tex2svg?.(model.latex, {display: true}).querySelector("svg") ?? model.latex)
      formula.firstElementChild?.setAttribute("aria-hidden", "true")
    }
  }
  fold.addEventListener("toggle", draw)
  model.on(["latex", "explanation"], draw)
  draw()
}
