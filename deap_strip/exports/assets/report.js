"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const unit = data.unit ? ` ${data.unit}` : "";
const number = (value) => String(Number(value.toPrecision(10)));
const percent = (share) => `${(100 * share).toFixed(1)}%`;
let current = data.marked;

function addShape(parent, name, attributes, text = "") {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) shape.setAttribute(key, value);
  shape.textContent = text;
  return parent.appendChild(shape);
}

// Cells are set as text, so no label is ever read as markup.
function fillTable(table, header, rows, onClick) {
  table.replaceChildren();
  const head = table.createTHead().insertRow();
  for (const title of header) head.appendChild(document.createElement("th")).textContent = title;
  const body = table.createTBody();
  rows.forEach((cells, index) => {
    const row = body.appendChild(document.createElement("tr"));
    for (const cell of cells) row.insertCell().textContent = cell;
    if (onClick) row.addEventListener("click", () => onClick(index));
  });
}

function flag(selector, name, chosen) {
  document.querySelectorAll(selector).forEach((each, index) => each.classList.toggle(name, index === chosen));
}

function flagPlan(name, chosen) {
  flag(".point", name, chosen);
  flag("#plans tbody tr", name, chosen);
}

function axis(values, from, to, leastStep) {
  const low = Math.min(...values), high = Math.max(...values);
  const pad = (high - low) * 0.07 || Math.max(high * 0.05, leastStep);
  const rough = (high - low + 2 * pad) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(leastStep, [1, 2, 5, 10].find((factor) => factor * power >= rough) * power);
  const ticks = [];
  for (let count = Math.ceil((low - pad) / step); count * step <= high + pad; count++) ticks.push(count * step);
  return { ticks, place: (value) => from + ((value - low + pad) / (high - low + 2 * pad)) * (to - from) };
}

function drawChart() {
  const chart = byId("chart");
  const x = axis(data.plans.map((plan) => plan.length), 62, 505, 0);
  const y = axis(data.plans.map((plan) => plan.cuts), 255, 15, 1);
  for (const tick of x.ticks) {
    addShape(chart, "path", { class: "grid", d: `M${x.place(tick)} 15V255` });
    addShape(chart, "text", { x: x.place(tick), y: 271, "text-anchor": "middle" }, number(tick));
  }
  for (const tick of y.ticks) {
    addShape(chart, "path", { class: "grid", d: `M62 ${y.place(tick)}H505` });
    addShape(chart, "text", { x: 56, y: y.place(tick) + 4, "text-anchor": "end" }, number(tick));
  }
  addShape(chart, "text", { x: 283, y: 292, "text-anchor": "middle" }, `Length of material${unit && ` (${data.unit})`}`);
  addShape(chart, "text", { transform: "translate(11 135) rotate(-90)", "text-anchor": "middle" }, "Cuts");
  const spots = data.plans.map((plan) => [x.place(plan.length), y.place(plan.cuts)]);
  addShape(chart, "path", { class: "stairs", d: `M${spots[0]}${spots.map(([cx, cy]) => `H${cx}V${cy}`).join("")}` });
  spots.forEach(([cx, cy], index) => {
    const point = addShape(chart, "circle", { class: "point", cx, cy, r: 6, tabindex: 0, role: "button" });
    addShape(point, "title", {}, `Plan ${index + 1}: ${data.plans[index].caption}`);
    point.addEventListener("click", () => showPlan(index));
    point.addEventListener("keydown", (event) => event.key === "Enter" && showPlan(index));
  });
}

function applyPrices() {
  const material = byId("material-price").valueAsNumber, cut = byId("cut-price").valueAsNumber;
  const priced = material >= 0 && cut >= 0;
  const costs = data.plans.map((plan) => plan.length * material + plan.cuts * cut);
  const marked = priced ? costs.indexOf(Math.min(...costs)) : data.compromise;
  const header = ["Plan", "Length", "Waste", "Cuts", "Length of cut", "Over bound", ...(priced ? ["Cost"] : [])];
  const rows = data.plans.map((plan, index) => [
    index + 1, number(plan.length), percent(plan.waste), plan.cuts, Number(plan.cutLength.toPrecision(6)),
    percent(Math.max(0, plan.length / data.bound - 1)), ...(priced ? [costs[index].toFixed(2)] : []),
  ]);
  fillTable(byId("plans"), header, rows, showPlan);
  flagPlan("marked", marked);
  byId("verdict").textContent = priced
    ? `Plan ${marked + 1} is the cheapest, at ${costs[marked].toFixed(2)}.`
    : `Plan ${marked + 1} is a compromise. Enter both prices to find the cheapest.`;
  return marked;
}

function showPlan(index) {
  current = index;
  const plan = data.plans[index], steps = plan.steps || [];
  flagPlan("current", index);
  byId("plan-title").textContent = `Plan ${index + 1}: ${plan.caption}`;
  byId("note").textContent = plan.rows ? plan.note
    : `The order is too large to draw every plan here. Run: deap-strip export front.json --plan ${index + 1}`;
  byId("layout").innerHTML = (plan.rows || []).map((row) => row.svg).join(""); // Escaped when it was written.
  const rows = steps.map(([axisName, at, from, to, offset], step) => [
    step + 1, axisName === "x" ? "across" : "along", number(offset), number(to - from),
    `${axisName} = ${number(at)}`, `${number(from)} to ${number(to)}`,
  ]);
  const edge = data.guillotine ? "From part's edge" : "From strip's edge";
  fillTable(byId("steps"), ["Cut", "Direction", edge, "Length", "On the strip", "Span"], rows, (row) => showStep(row + 1));
  byId("steps-note").textContent = steps.length < plan.cuts
    ? `The first ${steps.length} of ${plan.cuts} cuts. The CSV export has them all.` : "";
  byId("step").max = steps.length;
  showStep(0);
}

function stepPath(plan, row, [axisName, at, from, to]) {
  const middle = at + data.kerf / 2;
  const [x1, x2, y1, y2] = axisName === "x" ? [at, at, from, to] : [from, to, middle, middle];
  if (x1 > row.stop * (1 + 1e-12) || x2 <= row.start) return "";
  const shift = axisName === "x" ? data.kerf / 2 : 0;
  const across = (y) => (data.width - y) * plan.scale;
  const along = (x) => (Math.min(Math.max(x, row.start), row.stop) + shift - row.start) * plan.scale;
  return `M${along(x1)} ${across(y1)}L${along(x2)} ${across(y2)}`;
}

function showStep(wanted) {
  const plan = data.plans[current], steps = plan.steps || [];
  const count = Math.min(Math.max(wanted, 0), steps.length);
  byId("step").value = count;
  byId("previous").disabled = count === 0;
  byId("next").disabled = count === steps.length;
  byId("layout").classList.toggle("stepping", count > 0);
  flag("#steps tbody tr", "current", count - 1);
  document.querySelectorAll(".progress").forEach((overlay) => overlay.remove());
  if (count === 0) {
    byId("instruction").textContent = "All cuts are shown. Step through them in order.";
    return;
  }
  const [axisName, at, from, to, offset] = steps[count - 1];
  byId("instruction").textContent = `Cut ${count} of ${plan.cuts}: ${axisName === "x" ? "across" : "along"} the strip, `
    + `${number(offset)}${unit} from the ${axisName === "x" ? "left" : "lower"} edge of the `
    + `${data.guillotine ? "part" : "strip"}, ${number(to - from)}${unit} long (${axisName} = ${number(at)}).`;
  let scrolled = false;
  plan.rows.forEach((row, index) => {
    const picture = byId("layout").children[index], overlay = addShape(picture, "g", { class: "progress" });
    const paths = steps.slice(0, count).map((step) => stepPath(plan, row, step)), now = paths.pop();
    addShape(overlay, "path", { class: "done", d: paths.join("") });
    if (!now) return;
    addShape(overlay, "path", { class: "now", d: now });
    if (!scrolled) picture.scrollIntoView({ block: "nearest" });
    scrolled = true;
  });
}

byId("price-unit").textContent = data.unit || "unit of length";
if (data.prices) [byId("material-price").value, byId("cut-price").value] = data.prices;
byId("prices").addEventListener("input", () => showPlan(applyPrices()));
byId("prices").addEventListener("submit", (event) => event.preventDefault());
byId("step").addEventListener("input", () => showStep(byId("step").valueAsNumber));
byId("previous").addEventListener("click", () => showStep(byId("step").valueAsNumber - 1));
byId("next").addEventListener("click", () => showStep(byId("step").valueAsNumber + 1));
byId("print").addEventListener("click", () => window.print());
fillTable(byId("items"), ["Label", "Length", "Width", "Quantity", "May rotate"], data.items);
if (data.items.length < data.itemCount) {
  byId("items-note").textContent = `The first ${data.items.length} of ${data.itemCount} rows. The CSV export has them all.`;
}
drawChart();
applyPrices();
showPlan(data.marked);
