// tools/build_paper.py supplies every result (`n`) and every chart, from tables/.
#let n = json(bytes(sys.inputs.numbers))
#let chart(name, width: 100%) = image(bytes(sys.inputs.at(name)), format: "svg", width: width)
#let dmax = $d_"max"$
#let ruled(header, rows, ..options) = table(
  columns: header.len(), stroke: none, inset: (x: 6pt, y: 3pt),
  align: (x, _) => if x == 0 { left } else { right }, ..options,
  table.hline(), table.header(..header), table.hline(stroke: 0.5pt), ..rows.flatten(), table.hline(),
)
#let vbar = $overline(v)$
#let statement(name, body) = block(breakable: false, above: 1.1em, below: 1.1em)[*#name.* #emph(body)]
#let proof(body) = [_Proof._ #body #h(1fr) $square$]
#let by(key) = cite(key, form: "prose")
