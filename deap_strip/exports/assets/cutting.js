"use strict";
// One plan as the saw's operator needs it: each pattern's drawing and cuts, and a way to step through them.
class Cutting {
  // `onStep` hears of each step that the user takes.
  constructor({ onStep }) {
    this.onStep = onStep;
    byId("step").addEventListener("input", () => this.#goTo(byId("step").valueAsNumber));
    byId("previous").addEventListener("click", () => this.#goTo(byId("step").valueAsNumber - 1));
    byId("next").addEventListener("click", () => this.#goTo(byId("step").valueAsNumber + 1));
    byId("print").addEventListener("click", () => window.print());
  }

  show(order, { note = "", patterns = [], buy = [], offcuts = [] }) {
    Object.assign(this, { order, cuts: [] });
    byId("note").textContent = note;
    byId("buy").textContent = buy.length ? `Take ${buy.join(", and ")}.` : "";
    byId("kept").hidden = !offcuts.length;
    fillTable(byId("offcuts"), ["Length", "Width", "Quantity"], offcuts);
    byId("layout").replaceChildren();
    patterns.forEach((pattern, index) => this.#addPattern(pattern, index));
    byId("step").max = this.cuts.length;
    this.#step(0);
  }

  #addPattern(pattern, patternIndex) {
    const section = add(byId("layout"), "section");
    if (pattern.heading) add(section, "h3", { textContent: pattern.heading });
    // Its labels were escaped when it was written.
    const pictures = add(section, "div", { innerHTML: pattern.rows.map((row) => row.svg).join("") });
    const list = add(section, "ol", { className: "steps" });
    pattern.steps.forEach(([axis, at, from, to, offset], index) => {
      const named = pattern.stages[index] ? `, stage ${pattern.stages[index]}` : ", squaring";
      const stage = pattern.stages.length ? named : "";
      const span = this.order.guillotine ? `${this.#size(to - from)} long` : `from ${this.#size(from)} to ${this.#size(to)}`;
      const where = this.order.guillotine && !this.order.onSheets ? ` (${axis}\u00a0=\u00a0${this.#size(at)})` : "";
      const textContent = `${axis === "x" ? "across" : "along"} at ${this.#size(offset)}, ${span}${stage}${where}`;
      const line = add(list, "li", { textContent });
      const count = this.cuts.push({ pattern, patternIndex, index, pictures, line, stage });
      line.addEventListener("click", () => this.#goTo(count));
    });
    if (pattern.steps.length < pattern.cuts) {
      const textContent = `The first ${pattern.steps.length} of ${pattern.cuts} cuts. The CSV export has them all.`;
      add(section, "p", { className: "aside", textContent });
    }
  }

  // As `wording.size_text`: inches come in sixty-fourths, marked where rounded.
  #size(value) {
    if (this.order.unit !== "in") return number(value);
    const nearest = Math.round(value * 64), whole = Math.floor(nearest / 64), part = nearest % 64;
    const shared = [32, 16, 8, 4, 2, 1].find((factor) => part % factor === 0);
    const text = [whole, part && `${part / shared}/${64 / shared}`].filter(Boolean).join(" ") || "0";
    return Math.abs(value * 64 - nearest) < 1e-6 ? text : `≈${text}`;
  }

  #goTo(count) {
    this.#step(count);
    this.onStep();
  }

  #step(wanted) {
    const count = Math.min(Math.max(wanted, 0), this.cuts.length), cut = this.cuts[count - 1];
    const material = this.order.onSheets ? "sheet" : "strip", edge = this.order.guillotine ? "part" : material;
    byId("step").value = count;
    setIdle(byId("previous"), count === 0);
    setIdle(byId("next"), count === this.cuts.length);
    flag(this.cuts.map(({ line }) => line), "current", count - 1);
    document.querySelectorAll(".progress").forEach((overlay) => overlay.remove());
    document.querySelector(".stepping")?.classList.remove("stepping");
    if (!cut) {
      byId("instruction").textContent = `Each cut is measured from the left or lower edge of the ${edge}. Step through them in order.`;
      return;
    }
    const [axis, at, from, to, offset] = cut.pattern.steps[cut.index], unit = this.order.unit && ` ${this.order.unit}`;
    byId("instruction").textContent = `${this.order.onSheets ? `Pattern ${cut.patternIndex + 1}, cut` : "Cut"} `
      + `${cut.index + 1} of ${cut.pattern.cuts}${cut.stage}: ${axis === "x" ? "across" : "along"} the ${material}, `
      + `${this.#size(offset)}${unit} from the ${axis === "x" ? "left" : "lower"} edge of the ${edge}, `
      + `${this.#size(to - from)}${unit} long (${axis} = ${this.#size(at)}).`;
    this.#drawProgress(cut);
  }

  #drawProgress({ pattern, index, pictures }) {
    let scrolled = false;
    pictures.classList.add("stepping");
    pattern.rows.forEach((row, place) => {
      const picture = pictures.children[place], overlay = addShape(picture.querySelector(".row"), "g", { class: "progress" });
      const paths = pattern.steps.slice(0, index + 1).map((step) => this.#path(pattern, row, step)), now = paths.pop();
      addShape(overlay, "path", { class: "done", d: paths.join("") });
      if (!now) return;
      addShape(overlay, "path", { class: "now", d: now });
      if (!scrolled) picture.scrollIntoView({ block: "nearest" });
      scrolled = true;
    });
  }

  #path(pattern, row, [axis, at, from, to]) {
    const middle = at + this.order.kerf / 2;
    const [x1, x2, y1, y2] = axis === "x" ? [at, at, from, to] : [from, to, middle, middle];
    if (x1 > row.stop * (1 + 1e-12) || (row.start && x2 <= row.start)) return "";
    const shift = axis === "x" ? this.order.kerf / 2 : 0;
    const across = (y) => (pattern.width - y) * row.scale;
    const along = (x) => (Math.min(Math.max(x, row.start), row.stop) + shift - row.start) * row.scale;
    return `M${along(x1)} ${across(y1)}L${along(x2)} ${across(y2)}`;
  }
}
