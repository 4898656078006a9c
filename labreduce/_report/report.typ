// Sets the JSON that pdf.py makes of a document.
#let data = json(bytes(sys.inputs.document))

#let accent = rgb("#17456b")
#let soft = rgb("#4d555e")
#let tones = (
  info: (accent, rgb("#f3f7fa")),
  good: (rgb("#1d6b45"), rgb("#edf7f1")),
  warning: (rgb("#8a5300"), rgb("#fdf6e7")),
  bad: (rgb("#a32a1e"), rgb("#fcefed")),
  quiet: (rgb("#6b737c"), none),
)

#let inline(spans) = for (i, span) in spans.enumerate() {
  if type(span) == str { span } else if type(span) == dictionary { box(inline(span.box)) } else {
    let (body, bold, italic, shift, target) = span
    // An italic f leans into the space on either side.
    let leans = italic and body == "f" and shift == "" and type(spans.at(i + 1, default: "")) == str
    if italic { body = emph(body) }
    if leans { body = box(inset: (left: 0.08em, right: 0.13em), body) }
    if bold { body = strong(body) }
    if shift == "sub" { body = sub(body) } else if shift == "sup" { body = super(body) }
    if target == "" { body } else { link(label(target), body) }
  }
}

#let labelled(item, body) = if item.label == "" { body } else [#body#label(item.label)]

#let caption(item) = if item.name != "" {
  set par(justify: false, leading: 0.5em)
  align(center, text(9.5pt, hyphenate: false)[#strong(item.name) – #inline(item.caption)])
}

#let equation(item) = layout(room => {
  let maths = eval("display(" + item.maths + ")", mode: "math")
  let width = room.width - if item.number == "" { 0pt } else { 44pt }
  let factor = calc.min(1, width / measure(maths).width)
  block(width: 100%, breakable: false, {
    align(center, text(factor * 1em, math.equation(block: true, maths.body)))
    place(right + horizon, item.number)
  })
})

// Columns get their widths from pdf.py, since measuring every cell here would double the memory needed.
#let tabulate(item) = {
  set par(justify: false, leading: 0.4em)
  set text(hyphenate: false)
  let cells = for (row, room) in item.rows.zip(item.padding) {
    row.zip(room).map(((cell, (before, after))) => h(before * 0.465em) + inline(cell) + h(after * 0.465em))
  }
  let body = table(
    columns: item.widths.map(width => width * 1pt),
    stroke: none,
    inset: (x, y) => (
      left: if x in item.left { item.gutter * 0.5pt } else { 0pt },
      right: 0pt,
      y: if y == 0 { 4.5pt } else { (item.pitch - 0.66 * item.size) * 0.5pt },
    ),
    align: (x, _) => horizon + if x in item.left { left } else { center },
    fill: (_, y) => if y == 0 { rgb("#eaf0f5") },
    table.hline(stroke: 0.8pt),
    table.header(..item.header.map(inline)),
    table.hline(stroke: 0.4pt),
    ..cells,
    table.hline(y: item.body + 1, stroke: 0.4pt),
    table.hline(stroke: 0.8pt),
  )
  block(width: 100%, breakable: item.breakable, {
    block(sticky: true, width: 100%, below: 6pt, caption(item))
    align(center, text(item.size * 1pt, body))
    if item.note != none {
      let width = calc.max(item.widths.sum(), 280) * 1pt
      align(center, block(above: 6pt, width: width, align(left, text(8.5pt, soft, inline(item.note)))))
    }
  })
}

#let set-blocks(blocks) = for item in blocks {
  if item.kind == "heading" {
    heading(level: item.level, inline(item.text))
  } else if item.kind == "paragraph" {
    let body = inline(item.text)
    if item.style == "lead" { block(sticky: true, width: 100%, par(body)) }
    else if item.style == "note" { block(above: 1.6em, text(8.5pt, soft, par(justify: false, body))) }
    else if item.style == "reference" { text(9.5pt, par(justify: false, hanging-indent: 1.5em, spacing: 0.75em, body)) }
    else { par(body) }
  } else if item.kind == "bullets" {
    list(..item.items.map(inline))
  } else if item.kind == "equation" {
    labelled(item, block(above: 1em, below: 1em, equation(item)))
  } else if item.kind == "table" {
    labelled(item, block(above: 1.4em, below: 1.4em, tabulate(item)))
  } else if item.kind == "figure" {
    labelled(item, block(width: 100%, breakable: false, above: 1.2em, below: 1.2em, {
      align(center, image(bytes(item.svg), format: "svg", alt: item.alt))
      block(above: 4pt, width: 100%, caption(item))
    }))
  } else {
    let (edge, fill) = tones.at(item.tone)
    block(width: 100%, fill: fill, stroke: (left: 1.6pt + edge), inset: (x: 9pt, y: 8pt), above: 1.3em, below: 1.3em, {
      block(sticky: true, below: 0.8em, text(8.5pt, edge, weight: "bold", tracking: 0.02em, inline(item.title)))
      set-blocks(item.blocks)
    })
  }
}

#set document(title: data.title, author: data.authors, date: none)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: data.lang, number-width: "tabular")
#set par(justify: true, leading: 0.6em, spacing: 0.95em)
#set list(spacing: 0.75em, indent: 2pt, marker: text(accent)[•])
#set sub(typographic: false, size: 0.72em, baseline: 0.17em)
#set super(typographic: false, size: 0.72em, baseline: -0.36em)
#set page(paper: "a4", margin: (x: 22mm, top: 21mm, bottom: 23mm), footer: context {
  set text(8.5pt, soft)
  [#inline(data.footer) #h(1fr) #counter(page).display("1 / 1", both: true)]
})
#show math.equation: set text(size: 0.96em)
#show heading: set text(accent, hyphenate: false)
#show heading: set par(justify: false)
#show heading.where(level: 1): set text(13.5pt)
#show heading.where(level: 1): set block(above: 1.6em, below: 0.8em)
#show heading.where(level: 2): set text(11pt)
#show heading.where(level: 2): set block(above: 1.3em, below: 0.75em)

#block(width: 100%, stroke: (bottom: 1.2pt + accent), inset: (top: 4mm, bottom: 5mm), {
  set par(justify: false)
  block(below: 11pt, text(22pt, accent, weight: "bold", data.title))
  block(text(12.5pt, soft, inline(data.subtitle)))
  for (i, (name, given)) in data.details.enumerate() {
    block(above: if i == 0 { 1.5em } else { 0.65em }, [#text(soft)[#inline(name):] #inline(given)])
  }
})

#set-blocks(data.blocks)
