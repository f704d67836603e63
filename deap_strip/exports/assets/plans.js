"use strict";
// A front's chart, table and prices, and the plan that is picked. `views.py` makes the data.
// Until a plan is picked, the marked one is shown. A picked one stays, even if the front moves past it.
class Plans {
  // `viewOf(plan, number)` gives a plan's view, or a promise of it.
  constructor({ viewOf, onPrices, onRegion }) {
    Object.assign(this, { viewOf, cutting: new Cutting() });
    this.chart = new Chart(byId("chart"), { onPick: (index) => this.pick(index), onRegion });
    byId("prices").addEventListener("submit", (event) => event.preventDefault());
    byId("prices").addEventListener("input", () => {
      this.picked = null;
      this.showFront(this.front);
      onPrices?.();
    });
  }

  // For each unit of the first objective and for each cut, or null.
  get prices() {
    const prices = [byId("material-price").valueAsNumber / this.order.scale.unit, byId("cut-price").valueAsNumber];
    return prices.every((price) => price >= 0) ? prices : null;
  }

  set prices(prices) {
    byId("material-price").value = prices ? number(prices[0] * this.order.scale.unit) : "";
    byId("cut-price").value = prices ? prices[1] : "";
  }

  showOrder(order) {
    Object.assign(this, { order, picked: null, shown: null });
    byId("price-title").textContent = order.scale.priceTitle;
    byId("plans").classList.toggle("sheets", order.onSheets);
    fillTable(byId("items"), ["Label", "Length", "Width", "Quantity", "May rotate"], order.items);
    byId("items-note").textContent = order.items.length < order.itemCount
      ? `The first ${order.items.length} of ${order.itemCount} rows. The CSV export has them all.` : "";
  }

  showFront(front) {
    const { prices, order: { scale } } = this, { plans } = this.front = front;
    const costs = prices ? plans.map((plan) => plan.material * prices[0] + plan.cuts * prices[1]) : [];
    this.marked = prices ? costs.indexOf(Math.min(...costs)) : front.compromise;
    this.chart.draw(plans.map((plan) => ({ ...plan, x: plan.material / scale.unit })), scale.title);
    const cells = plans.map((plan, index) => (prices ? [...plan.cells, costs[index].toFixed(2)] : plan.cells));
    this.rows = fillTable(byId("plans"), prices ? [...front.header, "cost"] : front.header, cells);
    this.rows.forEach((row, index) => {
      Object.assign(row, { title: plans[index].remark, className: plans[index].remark && "remarked" });
      row.addEventListener("click", () => this.pick(index));
    });
    flag(this.rows, "marked", this.marked);
    const fewest = plans.flatMap(({ remark }, index) => (remark ? [`Plan ${index + 1} has the ${remark}.`] : []));
    byId("bounds").textContent = [`${front.bounds}.`, ...fewest].join(" ");
    byId("verdict").textContent = prices
      ? `Plan ${this.marked + 1} is the cheapest, at ${costs[this.marked].toFixed(2)}.`
      : `Plan ${this.marked + 1} is a compromise. Enter both prices to find the cheapest.`;
    return this.#showPlan();
  }

  pick(index) {
    this.picked = this.front.plans[index];
    return this.#showPlan();
  }

  async #showPlan() {
    const plan = this.wanted = this.picked || this.front.plans[this.marked];
    const place = () => this.front.plans.findIndex(({ key }) => key === plan.key);
    this.chart.mark(place(), this.marked);
    flag(this.rows, "current", place());
    if (plan.key !== this.shown?.key) {
      const view = await this.viewOf(plan, place() + 1);
      if (plan.key !== this.wanted.key || !view) return;
      this.cutting.show(this.order, view);
      this.shown = plan;
    }
    byId("plan-title").textContent = `${place() < 0 ? "A plan that has been bettered" : `Plan ${place() + 1}`}: ${plan.caption}`;
  }
}
