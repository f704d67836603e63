"use strict";
// The search as the server holds it: a tab for each material, with its front, its steering and its files.
class Results {
  constructor(desk) {
    Object.assign(this, { desk, index: recall("sessionStorage", "view").tab ?? 0, state: null, shown: {} });
    this.steerSoon = afterPause(() => this.#steer());
    window.addEventListener("pagehide", () => this.steerSoon.flush());
    this.plans = new Plans({
      viewOf: (plan) => ask(`tabs/${this.shown.id}/plans/${plan.key}`).catch(() => null),
      onPrices: () => {
        this.#wished();
        this.#keepPrices();
      },
      onRegion: (region) => this.#setRegion(region),
      onPlan: (plan) => this.#link(plan),
      onPick: (plan) => this.#sendPick(plan),
    });
    // The shared part leaves no gaps for the page's own.
    byId("prices").before(byId("region"));
    byId("prices").after(byId("steer-fault"));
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
      this.plans.picked = tab.picked;
      setText(byId("steer-fault"), "");
      this.shown = tab;
      this.#showWishes(tab);
      this.#showInputs();
      byId("job").textContent = tab.title;
    }
    this.shown = tab;
    await this.plans.showFront(front);
  }

  #showWishes({ prices: [material, cut], region }) {
    const { unit, noun } = this.plans.order.scale;
    this.plans.prices = [material, cut];
    this.plans.showRegion(region);
    byId("most-title").textContent = noun;
    byId("most-cuts").value = region.cuts ?? "";
    byId("most-material").value = region.material === null ? "" : number(region.material / unit);
    if (cut !== null) return;
    // The server knows of prices only in pairs. One alone, or one entered for another material, is on the desk.
    byId("cut-price").value = this.desk.settings.cut_price;
    byId("material-price").value ||= this.#keptPrice;
    if (this.plans.prices) this.#wished();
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
    setIdle(byId("stop"), !searching);
    setIdle(byId("longer"), searching || !tabs.length);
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
    remember("sessionStorage", "view", { tab: index });
    byId("tabs").children[index].focus();
    await Promise.all([this.steerSoon.flush(), this.picking]);
    await this.#attempt(this.refresh());
  }

  get #region() {
    return { cuts: readNumber(byId("most-cuts")) || null, material: readNumber(byId("most-material")) || null };
  }

  // The unit may have changed since the search began, and with it what the settings' price is for.
  get #isRollOfDesk() {
    const { onSheets, price } = this.plans.order;
    return !onSheets && price.title.endsWith(soldBy(this.desk.unit));
  }

  get #keptPrice() {
    const { material_price: ofRoll, sheet_prices: ofSheets } = this.desk.settings;
    if (!this.plans.order.onSheets) return this.#isRollOfDesk ? ofRoll : "";
    return ofSheets.find(({ material }) => material === this.shown.material)?.price ?? "";
  }

  // Prices that are entered beside the chart are those of the next search too. Stock with prices has its own.
  #keepPrices() {
    if (byId("prices").querySelector("[aria-invalid=true]")) return;
    const { order } = this.plans, { material } = this.shown, price = byId("material-price").value;
    const changes = { cut_price: byId("cut-price").value };
    if (this.#isRollOfDesk) changes.material_price = price;
    if (order.onSheets && !order.price.known) {
      changes.sheet_prices = [...this.desk.settings.sheet_prices.filter((each) => each.material !== material), { material, price }];
    }
    this.desk.changeSettings(changes);
  }

  // The server holds the picks, since it makes the files. They are sent in order.
  #sendPick(plan) {
    const path = `tabs/${this.shown.id}/pick`, send = () => this.#attempt(ask(path, "POST", { key: plan?.key }));
    this.picking = (this.picking ?? Promise.resolve()).then(send);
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
    await this.#attempt(ask(`tabs/${this.wishes.id}/steer`, "POST", this.wishes).then(() => this.refresh()));
  }

  // Shows a request's fault beside the chart, until the next request succeeds.
  async #attempt(request) {
    setText(byId("steer-fault"), await request.then(() => "", (error) => sentence(error.message)));
  }

  // Each link names the plan on the screen, so its file holds that one whatever the search has found since.
  #link({ key }) {
    const tab = `tabs/${this.shown.id}`, query = new URLSearchParams({ tab: this.shown.id, plan: key });
    for (const link of byId("downloads").querySelectorAll("a")) {
      const { ofPlan, ofFront, ofJob } = link.dataset;
      link.href = ofPlan ? `${tab}/plans/${key}/${ofPlan}` : `${ofJob ?? `${tab}/${ofFront}`}?${query}`;
      link.hidden = link.matches(".sheets") && !this.plans.order.onSheets;
    }
  }
}
