"use strict";
// The search as the server holds it: a tab for each material, with its front, its steering and its files.
class Results {
  constructor({ onFault, onPrices }) {
    Object.assign(this, { onFault, index: 0, state: null, shown: {} });
    this.steerSoon = afterPause(() => this.#steer());
    this.plans = new Plans({
      viewOf: (plan) => ask(`tabs/${this.shown.id}/plans/${plan.key}`).catch(() => null),
      onPrices: () => {
        this.#wished();
        onPrices(this.#enteredPrices);
      },
      onRegion: (region) => this.#setRegion(region),
      onPlan: (plan) => this.#link(plan),
    });
    // The shared part leaves no gaps for the page's own.
    byId("prices").before(byId("region"));
    byId("stepper").before(byId("downloads"));
    byId("region").addEventListener("submit", (event) => event.preventDefault());
    byId("region").addEventListener("input", () => this.#wished());
    byId("whole-front").addEventListener("click", () => this.#setRegion({}));
    byId("tabs").addEventListener("keydown", (event) => {
      const count = this.state.tabs.length, move = { ArrowLeft: count - 1, ArrowRight: 1 }[event.key];
      if (move) this.#open((this.index + move) % count);
    });
    // Nothing moves under a finger or a pressed button, so that a click or a drag ends where it began.
    byId("choice").addEventListener("pointerdown", () => { this.held = true; });
    for (const name of ["pointerup", "pointercancel"]) window.addEventListener(name, () => { this.held = false; });
  }

  get tab() {
    return this.state?.tabs[this.index];
  }

  // Calls follow one another, so an old answer never replaces a newer one.
  refresh() {
    const next = () => this.#refresh();
    return this.refreshing = (this.refreshing ?? Promise.resolve()).then(next, next);
  }

  async #refresh() {
    const state = this.state = await ask("state");
    if (this.index >= state.tabs.length) this.index = 0;
    this.#showProgress(state);
    this.#showTabs(state.tabs);
    const { tab } = this;
    setText(byId("tab-fault"), tab?.error ?? "");
    setText(byId("tab-note"), tab?.note ?? "");
    if (tab?.version && !(tab.id === this.shown.id && (tab.version === this.shown.version || this.held))) await this.#load(tab);
    byId("results").hidden = !tab?.version;
    if (tab) setText(byId("command"), tab.command);
  }

  async #load(tab) {
    const front = await ask(`tabs/${tab.id}/front`);
    if (tab.id !== this.shown.id) {
      this.plans.showOrder(await ask(`tabs/${tab.id}/order`));
      this.#showWishes(tab);
      this.#showInputs();
      byId("job").textContent = tab.title;
    }
    this.shown = tab;
    await this.plans.showFront(front);
  }

  #showWishes({ prices: [material, cut], region }) {
    const { unit, noun } = this.plans.order.scale;
    this.plans.prices = [material, cut ?? (byId("settings").elements.cut_price.value.replace(",", ".") || null)];
    this.plans.showRegion(region);
    byId("most-title").textContent = noun;
    byId("most-cuts").value = region.cuts ?? "";
    byId("most-material").value = region.material === null ? "" : number(region.material / unit);
  }

  #showInputs() {
    byId("inputs").replaceChildren();
    this.state.inputs.forEach((textContent, place) => {
      if (place) byId("inputs").append(" and ");
      add(byId("inputs"), "a", { textContent, href: `inputs/${place}`, download: "" });
    });
  }

  #showProgress({ searching, progress, status, tabs }) {
    byId("progress").value = progress;
    setText(byId("status"), status);
    if (!searching && document.activeElement === byId("stop")) byId("start").focus();
    byId("stop").disabled = !searching;
    if (searching && document.activeElement === byId("longer")) byId("stop").focus();
    byId("longer").disabled = searching || !tabs.length;
  }

  #showTabs(tabs) {
    const bar = byId("tabs");
    bar.hidden = tabs.length < 2;
    while (bar.children.length > tabs.length) bar.lastChild.remove();
    tabs.forEach((tab, index) => {
      const button = bar.children[index] ?? this.#addTab(index), chosen = index === this.index;
      Object.assign(button, { ariaSelected: String(chosen), tabIndex: chosen ? 0 : -1 });
      setText(button.firstChild, tab.material || "Not named");
      setText(button.lastChild, tab.summary);
    });
  }

  #addTab(index) {
    const button = add(byId("tabs"), "button", { type: "button", role: "tab" });
    add(button, "span");
    add(button, "small");
    button.addEventListener("click", () => this.#open(index));
    return button;
  }

  async #open(index) {
    this.index = index;
    byId("tabs").children[index].focus();
    await this.steerSoon.flush();
    await this.refresh().catch(this.onFault);
  }

  get #region() {
    const read = (id) => (byId(id).valueAsNumber > 0 ? byId(id).valueAsNumber : null);
    return { cuts: read("most-cuts"), material: read("most-material") };
  }

  // As the settings hold them. A roll's is left alone where the list and the page differ in what it is for.
  get #enteredPrices() {
    const { onSheets, price } = this.plans.order, prices = { cut_price: byId("cut-price").value };
    const alike = !onSheets && price.title.endsWith(byId("roll-unit").textContent);
    return alike ? { ...prices, material_price: byId("material-price").value } : prices;
  }

  #setRegion({ cuts, material }) {
    byId("most-cuts").value = cuts ?? "";
    byId("most-material").value = material ?? "";
    this.#wished();
  }

  #wished() {
    const { cuts, material } = this.#region, { prices, order, chart } = this.plans;
    chart.showRegion({ cuts, material });
    this.wishes = {
      id: this.shown.id,
      cuts: cuts && Math.ceil(cuts),
      material: material && material * order.scale.unit * (1 + 1e-12), // A sum of prices may round upwards.
      material_price: prices?.[0],
      cut_price: prices?.[1],
    };
    this.steerSoon();
  }

  async #steer() {
    await ask(`tabs/${this.wishes.id}/steer`, "POST", this.wishes).then(() => this.refresh()).catch(this.onFault);
  }

  #link(plan) {
    const tab = `tabs/${this.shown.id}`;
    for (const link of byId("downloads").querySelectorAll("[data-of-plan], [data-of-front]")) {
      const { ofPlan, ofFront } = link.dataset;
      link.href = ofPlan ? `${tab}/plans/${plan.key}/${ofPlan}` : `${tab}/${ofFront}`;
      link.hidden = link.matches(".sheets") && !this.plans.order.onSheets;
    }
  }
}
