// Shows code in a dialog. `fetchFile` asks the server for the file that the code reads.
function showListing(root, {code, file}, fetchFile) {
  const dialog = Object.assign(document.createElement("dialog"), {ariaLabel: "Python"})
  dialog.innerHTML = `<h2>The same in Python</h2><pre tabindex="0"></pre>
    <form method="dialog"><button type="button" autofocus>Copy</button><button type="button"></button><button>Close</button></form>`
  const listing = dialog.querySelector("pre"), [copy, download] = dialog.querySelectorAll("button")
  listing.textContent = code
  Object.assign(download, {hidden: !file, textContent: `Download ${file}`, onclick: fetchFile})
  copy.onclick = () => {
    // The clipboard's own interface is missing on a lab's plain http.
    getSelection().selectAllChildren(listing)
    copy.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C"
  }
  dialog.onclose = () => dialog.remove()
  root.append(dialog)
  dialog.showModal()
}

