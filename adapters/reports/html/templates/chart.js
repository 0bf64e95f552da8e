// Envelopes under their capacity, interaction diagrams and storey results.
const CHART = { wide: 300, high: 220, left: 50, right: 12, top: 22, bottom: 50 };

function ticks(values) {
  const low = Math.min(0, ...values), high = Math.max(0, ...values);
  const rough = (high - low || 1) / 5, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((times) => times * power >= rough);
  const first = Math.floor(low / step + 1e-9), last = Math.max(Math.ceil(high / step - 1e-9), first + 1);
  return Array.from({ length: last - first + 1 }, (_, i) => +((first + i) * step).toPrecision(6));
}

function chart(diagram) {
  const { wide, high, left, right, top, bottom } = CHART;
  const pairs = (flat) => flat.flatMap((value, i) => (i % 2 ? [] : [[value, flat[i + 1]]]));
  const every = [...diagram.demand, ...diagram.capacity, diagram.points].flatMap(pairs);
  const [xs, ys] = [0, 1].map((axis) => ticks(every.map((point) => point[axis])));
  const share = (value, marks) => (value - marks[0]) / (marks.at(-1) - marks[0]);
  const foot = high - bottom, end = wide - right;
  const x = (value) => left + share(value, xs) * (end - left);
  const y = (value) => top + (diagram.down ? share(value, ys) : 1 - share(value, ys)) * (foot - top);
  const short = (value) => (Math.abs(value) >= 1e4 ? value / 1e3 + "k" : String(value));
  const rule = (value, d) => svg("path", { class: value ? "grid" : "axis", d });
  const curves = (name) =>
    diagram[name].map((flat) => svg("polyline", { class: name, points: pairs(flat).map(([a, b]) => x(a) + "," + y(b)).join(" ") }));
  const key = (name, words, at) => [
    svg("path", { class: name, d: `M${at},${high - 8}h18` }),
    svg("text", { x: at + 22, y: high - 5, style: "text-anchor:start" }, words),
  ];
  const keys = diagram.keys || [diagram.demand.length ? "demand" : "", "design strength"];
  return svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${wide} ${high}`, role: "img", "aria-label": diagram.title },
    svg("text", { class: "title", x: (left + end) / 2, y: 12 }, diagram.title),
    xs.flatMap((v) => [rule(v, `M${x(v)},${top}V${foot}`), svg("text", { x: x(v), y: foot + 13 }, short(v))]),
    ys.flatMap((v) => [rule(v, `M${left},${y(v)}H${end}`), svg("text", { class: "end", x: left - 4, y: y(v) + 3 }, short(v))]),
    svg("text", { x: (left + end) / 2, y: foot + 27 }, diagram.labels[0]),
    svg("text", { transform: `translate(10 ${(top + foot) / 2})rotate(-90)` }, diagram.labels[1]),
    curves("capacity"),
    curves("demand"),
    pairs(diagram.points).map(([a, b]) => svg("circle", { cx: x(a), cy: y(b), r: 2 })),
    keys[0] ? key("demand", keys[0], left) : svg("text", { x: left + 40, y: high - 5 }, "● combinations"),
    diagram.capacity.length ? key("capacity", keys[1], left + 110) : [],
  );
}
