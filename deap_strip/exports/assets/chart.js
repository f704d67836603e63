"use strict";
// The front on two of its axes, as a staircase. A region is {material, cuts}: the most of each, in the chart's units,
// or null. It is shown, and can be dragged, only where material is drawn against cuts.
class Chart {
  static box = { left: 58, right: 448, top: 15, bottom: 255 };
  static reach = 24;

  constructor(element, { onPick, onRegion }) {
    Object.assign(this, { element, onPick, points: [], region: {} });
    element.addEventListener("keydown", (event) => {
      const move = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, Enter: 0, " ": 0 }[event.key];
      const index = this.points.indexOf(event.target) + move;
      if (!this.points[index]) return;
      event.preventDefault();
      this.points[index].focus();
      onPick(index);
    });
    element.addEventListener("click", (event) => this.#pickNear(event));
    if (onRegion) this.#allowDragging(onRegion);
  }

  // Each axis is {title, values, role}, with a value for each caption. `sized` is optional, and sets the points' size.
  draw(captions, across, up, sized) {
    const { element } = this, { left, right, top, bottom } = Chart.box;
    const x = this.x = Chart.#axis(across, left, right);
    const y = this.y = Chart.#axis(up, bottom, top);
    this.hasRegion = across.role === "material" && up.role === "cuts";
    const focused = this.points.includes(document.activeElement);
    element.replaceChildren();
    for (const tick of x.ticks) {
      addShape(element, "path", { class: "grid", d: `M${x.place(tick)} ${top}V${bottom}` });
      addShape(element, "text", { x: x.place(tick), y: bottom + 17, "text-anchor": "middle" }, number(tick));
    }
    for (const tick of y.ticks) {
      addShape(element, "path", { class: "grid", d: `M${left} ${y.place(tick)}H${right}` });
      addShape(element, "text", { x: left - 6, y: y.place(tick) + 4, "text-anchor": "end" }, number(tick));
    }
    addShape(element, "text", { x: (left + right) / 2, y: 293, "text-anchor": "middle" }, across.title);
    addShape(element, "text", { transform: "translate(11 135) rotate(-90)", "text-anchor": "middle" }, up.title);
    this.shade = addShape(element, "path", { class: "region" });
    this.showRegion(this.region);
    const spots = this.spots = captions.map((_, index) => [x.place(across.values[index]), y.place(up.values[index])]);
    const stairs = Chart.#stairs(spots), radii = sized && Chart.#axis(sized, 3.5, 10);
    addShape(element, "path", { class: "stairs", d: `M${stairs[0]}${stairs.map(([cx, cy]) => `H${cx}V${cy}`).join("")}` });
    this.points = spots.map(([cx, cy], index) => {
      const r = sized ? radii.place(sized.values[index]) : 6;
      const point = addShape(element, "circle", { class: "point", cx, cy, r, tabindex: -1, role: "button" });
      addShape(point, "title", {}, `Plan ${index + 1}: ${captions[index]}`);
      return point;
    });
    this.regainFocus = focused;
  }

  // One point takes the Tab key, and the arrow keys lead to the others.
  mark(current, marked) {
    const entry = Math.max(current, 0);
    flag(this.points, "current", current);
    flag(this.points, "marked", marked);
    this.points.forEach((point, index) => point.setAttribute("tabindex", index === entry ? 0 : -1));
    if (this.regainFocus) this.points[entry].focus({ preventScroll: true });
    this.regainFocus = false;
  }

  showRegion(region) {
    this.region = region;
    if (!this.shade) return;
    const { left, right, top, bottom } = Chart.box, { material = null, cuts = null } = this.hasRegion ? region : {};
    const x = material === null ? right : Math.min(Math.max(this.x.place(material), left), right);
    const y = cuts === null ? top : Math.min(Math.max(this.y.place(cuts), top), bottom);
    this.shade.setAttribute("d", material === null && cuts === null ? "" : `M${left} ${y}H${x}V${bottom}H${left}z`);
  }

  #spot(event) {
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(this.element.getScreenCTM().inverse());
  }

  // A finger seldom hits a point, and points may overlap. A click that no pointer made has only its target.
  #pickNear(event) {
    const { x, y } = this.#spot(event), distances = this.spots.map(([cx, cy]) => Math.hypot(cx - x, cy - y));
    const least = Math.min(...distances), near = least < Chart.reach ? distances.indexOf(least) : -1;
    const index = event.detail ? near : this.points.indexOf(event.target);
    if (index >= 0 && !(event.detail && this.dragged)) this.onPick(index);
  }

  // Less material and fewer cuts never hurt, so only a drag's upper right corner counts.
  #allowDragging(onRegion) {
    let start = null;
    let before = {};
    this.element.addEventListener("pointerdown", (event) => {
      const spot = this.#spot(event), { left, right, top, bottom } = Chart.box;
      const isInside = left <= spot.x && spot.x <= right && top <= spot.y && spot.y <= bottom;
      [start, before, this.dragged] = [isInside && this.hasRegion ? spot : null, this.region, false];
    });
    // The browser has taken the finger's movement to scroll the page.
    this.element.addEventListener("pointercancel", () => {
      start = null;
      this.showRegion(before);
    });
    this.element.addEventListener("pointermove", (event) => {
      const now = this.#spot(event);
      if (!start || !event.buttons || !(this.dragged || Math.hypot(now.x - start.x, now.y - start.y) > 8)) return;
      this.dragged = true;
      this.element.setPointerCapture(event.pointerId);
      const material = Number(this.x.value(Math.max(start.x, now.x)).toPrecision(5));
      this.showRegion({ material, cuts: Math.max(1, Math.floor(this.y.value(Math.min(start.y, now.y)))) });
    });
    this.element.addEventListener("pointerup", () => {
      if (start && this.dragged) onRegion(this.region);
      start = null;
    });
  }

  // The spots that no other betters on both of these axes, from the left.
  static #stairs(spots) {
    const stairs = [];
    for (const spot of [...spots].sort(([x1, y1], [x2, y2]) => x1 - x2 || y2 - y1)) {
      if (!stairs.length || spot[1] > stairs.at(-1)[1]) stairs.push(spot);
    }
    return stairs;
  }

  static #axis({ values, role }, from, to) {
    const leastStep = role !== "material" && values.every(Number.isInteger) ? 1 : 0;
    const least = Math.min(...values), most = Math.max(...values);
    const pad = (most - least) * 0.07 || Math.max(Math.abs(most) * 0.05, leastStep) || 1;
    const low = least - pad, span = most - least + 2 * pad;
    const rough = span / 5, power = 10 ** Math.floor(Math.log10(rough));
    const step = Math.max(leastStep, [1, 2, 5, 10].find((factor) => factor * power >= rough) * power);
    const first = Math.ceil(low / step), count = Math.floor((low + span) / step) - first + 1;
    return {
      ticks: Array.from({ length: count }, (_, index) => (first + index) * step),
      place: (value) => from + ((value - low) / span) * (to - from),
      value: (place) => low + ((place - from) / (to - from)) * span,
    };
  }
}
