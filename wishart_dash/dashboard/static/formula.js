// Bokeh's copy of MathJax is large, so it loads when the fold is first opened.
let loading

function mathjax(model) {
  return loading ??= new Promise((resolve) => {
    // Jupyter has a MathJax of its own, which the two would fight over.
    const other = window.MathJax
    delete window.MathJax
    const loaded = () => {
      resolve(Bokeh.require("models/text/mathjax/index"))
      if (other) window.MathJax = other
    }
    const run = (src) => document.head.append(Object.assign(document.createElement("script"), {src, onload: loaded}))
    const main = document.querySelector("script[src*='/bokeh.min.js']")?.src
    if (main) return run(main.replace("/bokeh.min", "/bokeh-mathjax.min"))
    // A notebook has no server to fetch it from.
    model.on("msg:custom", (code) => run(URL.createObjectURL(new Blob([code], {type: "text/javascript"}))))
    model.send_msg("mathjax")
  })
}

export function render({model, el}) {
  el.innerHTML = `<details><summary>The formula and its source</summary><div role="img" tabindex="0"></div><p></p></details>`
  const fold = el.firstChild, [, formula, explanation] = fold.children
  const draw = async () => {
    fold.hidden = !model.latex
    formula.ariaLabel = model.latex
    explanation.textContent = model.explanation
    if (fold.open && model.latex) {
      const {tex2svg} = await mathjax(model)
      formula.replaceChildren(tex2svg(model.latex, {display: true}).querySelector("svg"))
      formula.firstElementChild.setAttribute("aria-hidden", "true")
    }
  }
  fold.addEventListener("toggle", draw)
  model.on("latex", draw)
  model.on("explanation", draw)
  draw()
}
