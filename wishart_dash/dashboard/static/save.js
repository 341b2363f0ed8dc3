function save({name, data, fault}) {
  if (fault) return alert(fault)
  const link = Object.assign(document.createElement("a"), {href: URL.createObjectURL(new Blob([data])), download: name})
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}

