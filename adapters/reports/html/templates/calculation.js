// One member's page: its load path, diagrams, checks and bars.
const CARRIED = MEMBERS.map(() => []);
MEMBERS.forEach((member, index) => {
  for (const [support, ...loads] of member.paths) if (support >= 0) CARRIED[support].push([index, ...loads]);
});

const heaviestFirst = (paths) => [...paths].sort((a, b) => sum(b.slice(1)) - sum(a.slice(1)));
const loadTable = (title, rows) =>
  table([title, "D", "L", "Lr", "S"], rows.map(([name, loads]) => [name, ...loads.map((load) => fixed(load, 1))]), 1);

// From a member to the ground, by the support that takes most at each step.
function mainPath(index) {
  const steps = [], seen = new Set();
  while (index >= 0 && MEMBERS[index].paths.length) {
    seen.add(index);
    const next = heaviestFirst(MEMBERS[index].paths).find(([support]) => !seen.has(support));
    if (!next) break;
    steps.push({ from: index, to: next[0], loads: next.slice(1) });
    index = next[0];
  }
  return steps;
}

function loadPath(index) {
  const member = MEMBERS[index], steps = mainPath(index);
  const named = (word, paths) => heaviestFirst(paths).map(([other, ...loads]) => [[word, link(other)], loads]);
  const balance = [["Own weight and load on it", member.own], ...named("from ", CARRIED[index]), ...named("to ", member.paths)];
  if (member.model) balance.push(["By the 3D model", member.model]);
  const grounded = steps.length && steps.at(-1).to < 0;
  return [
    html("h3", {}, "Load path"),
    loadTable("Service load, kN", balance),
    steps.length > 1 && html("h3", {}, "Down to the ground, by the heaviest route"),
    steps.length > 1 && html("div", { class: "route" },
      loadTable("Each step, kN", steps.map((step) => [[link(step.from), " → ", link(step.to)], step.loads]))),
    !grounded && html("p", { class: "bad" }, "This route does not reach the ground."),
  ];
}

// The formula with its numbers put in, or nothing where it is written in words.
function substituted(formula, names, values) {
  const maths = formula.split(/, (?=[a-z]{2,} )| at /)[0];
  const escaped = [...names].sort((a, b) => b.length - a.length).map((name) => name.replace(/[^\p{L}\p{N}_' ,]/gu, "[$&]"));
  if (!names.length || names.some((name) => /[\\^\]]/.test(name))) return "";
  const symbol = new RegExp(`(?<![\\p{L}_',])(?:${escaped.join("|")})(?![\\p{L}\\p{N}_']|,\\p{L})`, "gu");
  const filled = maths.replace(symbol, (name) => {
    const value = values[names.indexOf(name)];
    return value < 0 ? `(${figure(value)})` : figure(value);
  });
  if (filled === maths || /\b(?!max|min|phi|fyt|ldh)[a-z]{3,}\b/.test(filled)) return "";
  return filled.replace(/(?<=[\d)²³]) (?=[\d(√])/g, " × ").replaceAll(" · ", " × ");
}

function check([rule, passes, demand, capacity, ...values], governs) {
  const [name, clause, combination, unit, formula, names] = DATA.rules[rule];
  const ratio = capacity > 0 ? demand / capacity : passes ? 0 : UNBOUNDED;
  const filled = substituted(formula, names, values);
  return html(
    "div",
    { class: governs ? "check governs" : "check" },
    html("div", { class: "head" },
      html("b", {}, name),
      html("span", { class: "note" }, [clause, combination].filter(Boolean).join(" · ")),
      html("span", { class: passes ? "ratio" : "ratio bad" }, fixed(ratio, 2))),
    formula && html("p", { class: "maths" }, formula),
    names.length > 0 && html("p", { class: "note" }, names.map((each, i) => `${each} = ${figure(values[i])}`).join(";  ")),
    filled && html("p", { class: "maths filled" }, filled),
    html("p", { class: passes ? "result" : "result bad" },
      `${figure(demand)} ${passes ? "≤" : ">"} ${figure(capacity)} ${unit}: ${passes ? "passes" : "fails"}`),
  );
}

function calculation(index) {
  const member = MEMBERS[index], checks = DATA.lists[member.checks], bars = DATA.lists[member.bars];
  const facts = [member.kind, member.mark + " on the drawings", member.size + " mm", `f'c ${member.fc} MPa`, member.origin,
    fixed(member.amounts[0], 2) + " m³", fixed(member.amounts[1], 0) + " kg of steel"];
  const used = member.used === null ? "" : `, utilisation ${fixed(member.used, 2)}`;
  const barRow = ([mark, role, count]) => [mark, role, count, ...DATA.shapes[mark]];
  return html(
    "article",
    {},
    html("h2", {}, member.id),
    html("p", { class: "note" }, facts.join(" · ")),
    html("div", { class: "verdict " + (member.status === "ok" ? "good" : "poor") },
      html("b", {}, `It ${member.status === "not_designed" ? "is " : ""}${STATUS[member.status]}${used}. `),
      html("span", {}, member.remarks)),
    html("div", { class: "charts" }, member.diagrams.map((each) => chart(DATA.diagrams[each]))),
    loadPath(index),
    checks.length > 0 && [
      html("h3", {}, "Calculation"),
      html("p", { class: "note" }, "The governing case of each check, on the bars as placed: demand against capacity, " +
        "or the amount needed against that given. Section sizes are in mm and stresses in MPa."),
      ...checks.map((each, i) => check(each, i === member.governs)),
    ],
    bars.length > 0 && [html("h3", {}, "Bars"), table(["Mark", "Role", "Count", "Ø, mm", "Cut length, mm"], bars.map(barRow), 2)],
  );
}
