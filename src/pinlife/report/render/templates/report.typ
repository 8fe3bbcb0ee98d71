// The PDF report. All content arrives as JSON from pdf.py, so no text is ever read as markup.
#let report = json(bytes(sys.inputs.report))

#let (grey, rule, shade) = (rgb("#555555"), rgb("#c8c8c8"), rgb("#f3f3f3"))
#let colours = (met: rgb("#1a7f37"), not_shown: rgb("#b26a00"), not_met: rgb("#c62828"))
#let margin = (x: 16mm, top: 20mm, bottom: 18mm)
#let body-width = 210mm - 2 * margin.x
#let body-height = 297mm - margin.top - margin.bottom
#let short-table = 12 // rows; such a table stays on one page

#set document(title: report.title, date: none)
#set text(font: report.fonts, size: 8.8pt, lang: "en", ligatures: false, hyphenate: false)
#set par(leading: 0.6em, spacing: 1em)
#set list(spacing: 0.75em)
#show heading: set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10.5pt)

#let margin-line(start, end) = text(7.5pt, grey, grid(columns: (1fr, auto), gutter: 2em, start, end))
#set page(
  paper: "a4",
  margin: margin,
  header: context if here().page() > 1 { margin-line(report.subject, report.verdict) },
  footer: context margin-line(
    report.footer,
    [Page #counter(page).display() of #counter(page).final().first()],
  ),
)

// A line may end between boxes. Unlike a zero-width space, they add nothing to the copied text.
#let breakable(word) = word.clusters().map(box).join()
#let plain(words, longest: 30) = {
  show regex("[!-~\u{a1}-\u{2e7f}]{" + str(longest) + ",}"): long => breakable(long.text)
  show regex("--[a-z-]{1,20}"): box // an option is not split at its hyphens
  words
}

#let verdict(it) = {
  let colour = colours.at(it.verdict, default: grey)
  block(
    width: 100%, inset: (x: 0.9em, y: 0.85em), breakable: false, sticky: true,
    fill: colour.lighten(91%), stroke: (left: 4pt + colour),
    text(1.25em, weight: "bold", plain(it.text)),
  )
}

#let data-table(it) = {
  set text(0.92em * calc.min(1, calc.sqrt(7 / it.align.len())))
  let cell = plain.with(longest: calc.max(14, calc.quo(100, it.align.len())))
  let header = table.header(..it.header.map(name => strong(cell(name))))
  block(breakable: it.rows.len() > short-table or it.wordy, table(
    columns: it.align.len(),
    align: (x, y) => (if it.align.at(x) == ">" { right } else { left })
      + (if y == 0 { bottom } else { top }),
    inset: (x: 0.6em, y: 0.45em),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt + grey } else { 0.3pt + rule }),
    header,
    ..it.rows.flatten().map(words => table.cell(breakable: it.wordy, cell(words))),
  ))
}

#let facts(it) = grid(
  columns: 2, column-gutter: 1.2em, row-gutter: 0.7em,
  ..it.facts.map(((name, value)) => (text(grey, plain(name)), plain(value))).flatten(),
)

#let code(it) = block(width: 100%, fill: shade, inset: 0.7em, breakable: it.lines.len() > 20 or it.lines.sum(default: "").len() > 2000, {
  set text(0.85em, font: ("DejaVu Sans Mono", ..report.fonts))
  it.lines.map(plain.with(longest: 70)).join(linebreak())
})

// Two plots of the usual size fill a page. One of many panels may have a page to itself.
#let plot(it, most: auto) = block(breakable: false, width: 100%, above: 1.4em, {
  let most = if most != auto { most } else if it.size.at(1) > 5.6 { 0.8 * body-height } else { 102mm }
  let width = calc.min(it.size.at(0) * 1in, body-width, most * it.size.at(0) / it.size.at(1))
  block(below: 0.5em, strong(plain(it.title)))
  align(center, image(bytes(it.svg), format: "svg", width: width, alt: it.title))
  block(above: 0.5em, text(0.88em, grey, plain(it.caption)))
})

#let title-block(it) = {
  grid(
    columns: (1fr, auto), column-gutter: 2em, align: horizon,
    text(1.8em, weight: "bold", plain(it.title)),
    if it.logo != none { context {
      let natural = measure(image(bytes(it.logo)))
      image(bytes(it.logo), width: calc.min(50mm, 15mm * (natural.width / natural.height)))
    } },
  )
  let pairs = it.facts.map(((name, value)) => (text(grey, plain(name)), plain(value)))
  block(width: 100%, inset: (y: 0.8em), stroke: (y: 0.6pt + grey), grid(
    columns: (auto, 1fr, auto, 1fr), column-gutter: 1.2em, row-gutter: 0.7em, ..pairs.flatten(),
  ))
}

#let signatures(it) = block(breakable: false, above: 0.6em, grid(
  columns: (auto, ..it.at("with").map(_ => 1fr)), column-gutter: 1.2em, align: bottom,
  ..it.roles.map(role => (
    pad(bottom: 1.1em, role),
    ..it.at("with").map(what => pad(top: 2.3em, block(
      width: 100%, stroke: (top: 0.5pt + grey), inset: (top: 0.35em), text(0.8em, grey, what),
    ))),
  )).flatten(),
))

#let kinds = (
  text: it => block(sticky: it.leads, par(plain(it.text))),
  heading: it => heading(level: it.level, plain(it.text)),
  items: it => list(..it.items.map(plain)),
  page: _ => pagebreak(weak: true),
  table: data-table, title: title-block,
  verdict: verdict, facts: facts, code: code, plot: plot, signatures: signatures,
)
#let blocks(all, ..plot-options) = for it in all {
  if it.kind == "plot" { plot(it, ..plot-options) } else { kinds.at(it.kind)(it) }
}

// Page 1 stands alone: the plot, and then the type, shrink until all fits. If nothing does, it runs
// on, and the lines to sign still come after the last warning.
#let first-page(size, plot-height, gap) = {
  set text(size)
  show heading: set text(1.15 * size)
  show heading: set block(above: 1.1em, below: 0.7em)
  blocks(report.first, most: plot-height)
  v(gap)
  blocks(report.signatures)
}
#context {
  let tries = (
    (8.8pt, 115mm), (8.8pt, 100mm), (8.8pt, 88mm), (8.2pt, 88mm), (8.2pt, 76mm),
    (7.6pt, 76mm), (7.6pt, 64mm), (7pt, 56mm),
  )
  let fitting = tries.find(one => (
    measure(first-page(..one, 0pt), width: body-width).height < body-height - 2mm
  ))
  if fitting == none { first-page(8.2pt, 76mm, 0pt) } else { first-page(..fitting, 1fr) }
}
#pagebreak(weak: true)
#blocks(report.rest)
