// Tabs, zoom, search, and the panel that the address opens.
const MOST_FOUND = 40;
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const figures = all("#plans figure");
const shown = { level: Math.min(2, all("#levels button").length - 1), view: 0 };

function showPlan(change) {
  Object.assign(shown, change);
  const here = figures.filter((each) => +each.dataset.level === shown.level);
  const view = Math.min(shown.view, here.length - 1);
  for (const each of figures) each.classList.toggle("away", each !== here[view]);
  all("#levels button").forEach((button, i) => button.setAttribute("aria-pressed", i === shown.level));
  all("#views button").forEach((button, i) => {
    button.setAttribute("aria-pressed", i === view);
    button.disabled = i >= here.length;
  });
}

function button(words, action) {
  const made = html("button", { type: "button" }, words);
  made.onclick = action;
  return made;
}

function highlight(index, style) {
  for (const path of all(`path[data-m="${index}"]`)) path.classList.add(style);
}

function followAddress() {
  const index = +(/^#member-(\d+)$/.exec(location.hash) || [])[1], member = MEMBERS[index], panel = byId("panel");
  for (const path of all("path.chosen, path.below")) path.classList.remove("chosen", "below");
  document.body.classList.toggle("open", Boolean(member));
  panel.hidden = !member;
  if (!member) return;
  const tools = html("div", { class: "tools" }, button("Print", () => print()), button("Close", closePanel));
  panel.replaceChildren(tools, calculation(index));
  panel.scrollTop = 0;
  for (const step of mainPath(index)) highlight(step.to, "below");
  highlight(index, "chosen");
  const holding = figures.filter((each) => each.querySelector("path.chosen"));
  if (holding.length && holding.every((each) => each.classList.contains("away"))) {
    const own = holding.find((each) => each.querySelector("path.chosen:not(.support)") && !+each.dataset.view);
    showPlan({ level: +(own || holding[0]).dataset.level, view: 0 });
  }
}

// An address that matches nothing, so that the page stays where it is.
function closePanel() {
  location.hash = "member";
}

function makeInteractive(plan) {
  const box = plan.viewBox.baseVal, whole = plan.getAttribute("viewBox");
  const at = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(plan.getScreenCTM().inverse());
  let grabbed = null, travel = 0;
  plan.onpointerdown = (event) => ([grabbed, travel] = [at(event), 0]);
  plan.onpointermove = (event) => {
    if (!grabbed || !event.buttons || (travel += Math.hypot(event.movementX, event.movementY)) < 5) return;
    const now = at(event);
    box.x += grabbed.x - now.x;
    box.y += grabbed.y - now.y;
  };
  plan.onclick = (event) => {
    if (travel < 5 && event.target.dataset.m) location.hash = "member-" + event.target.dataset.m;
  };
  plan.ondblclick = () => plan.setAttribute("viewBox", whole);
  plan.onpointerover = ({ target }) => {
    const member = MEMBERS[target.dataset.m];
    if (member && !target.firstChild) {
      const used = member.used === null ? "" : " " + fixed(member.used, 2);
      target.append(svg("title", {}, `${member.id}, ${member.size}: ${STATUS[member.status]}${used}`));
    }
  };
  plan.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    const { x, y } = at(event), factor = event.deltaY > 0 ? 1.2 : 1 / 1.2;
    const sizes = [x - (x - box.x) * factor, y - (y - box.y) * factor, box.width * factor, box.height * factor];
    plan.setAttribute("viewBox", sizes.join(" "));
  }, { passive: false });
}

const hardestFirst = MEMBERS.map((_, index) => index).sort((a, b) =>
  (MEMBERS[a].status === "ok") - (MEMBERS[b].status === "ok") || MEMBERS[b].used - MEMBERS[a].used);

function matching() {
  const words = byId("find").value.toLowerCase().split(/\s+/);
  return hardestFirst.filter((index) => {
    const { id, mark, kind, storey, status } = MEMBERS[index];
    const text = [id, mark, kind, storey, STATUS[status]].join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  });
}

function listMembers() {
  const found = matching();
  const rows = found.slice(0, MOST_FOUND).map((index) => {
    const { kind, mark, size, status, used } = MEMBERS[index];
    return [link(index), kind, mark, size, STATUS[status], used === null ? "" : fixed(used, 2)];
  });
  byId("found").replaceChildren(
    html("div", { class: "scroll" }, table(["Member", "Kind", "Mark", "Size, mm", "Status", "Utilisation"], rows, 5)),
    html("p", { class: "note" }, `${rows.length} of ${found.length}, the hardest-working first.`));
}

function writeOut() {
  const worst = new Map();
  for (const index of matching()) {
    const key = MEMBERS[index].kind + " " + MEMBERS[index].mark;
    if (!worst.has(key)) worst.set(key, index);
  }
  byId("written").replaceChildren(...[...worst.values()].sort((a, b) => a - b).map(calculation));
}

all("#levels button").forEach((each, level) => (each.onclick = () => showPlan({ level })));
all("#views button").forEach((each, view) => (each.onclick = () => showPlan({ view })));
all("svg.plan").forEach(makeInteractive);
all("[data-charts]").forEach((each) => each.append(...JSON.parse(each.dataset.charts).map(chart)));
byId("marks").onchange = ({ target }) => {
  for (const text of all("text[data-mark]")) {
    text.dataset.id ??= text.textContent;
    text.textContent = target.checked ? text.dataset.mark : text.dataset.id;
  }
};
byId("find").oninput = listMembers;
byId("write").onclick = writeOut;
addEventListener("hashchange", followAddress);
addEventListener("keydown", (event) => event.key === "Escape" && !byId("panel").hidden && closePanel());
// Failures, changes and warnings always reach paper; other folded tables only if they were opened.
addEventListener("beforeprint", () => all("#verdict details").forEach((each) => (each.open = true)));
showPlan({});
listMembers();
followAddress();
