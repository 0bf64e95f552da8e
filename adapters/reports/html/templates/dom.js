// Elements are built, never parsed, so a user's text can only ever be text.
const DATA = JSON.parse(document.getElementById("data").textContent);
const MEMBERS = DATA.members;
const UNBOUNDED = 1e12;
const STATUS = { ok: "passes", fails: "fails", not_designed: "not designed" };

function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

const html = (tag, attributes, ...children) => build(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const link = (index) => index < 0 ? "the ground" : html("a", { href: "#member-" + index }, MEMBERS[index].id);
const fixed = (value, decimals) =>
  value >= UNBOUNDED ? "∞" : value.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });

function figure(value) {
  if (value >= UNBOUNDED) return "∞";
  return Math.abs(value) >= 1e6 ? value.toExponential().replace("e+", "e") : String(value);
}

// Columns from `firstNumber` on are numbers, set to the right.
function table(headings, rows, firstNumber) {
  const row = (tag, cells) => html("tr", {}, cells.map((cell, i) => html(tag, i >= firstNumber ? { class: "n" } : {}, cell)));
  return html("table", {}, html("thead", {}, row("th", headings)), html("tbody", {}, rows.map((cells) => row("td", cells))));
}
