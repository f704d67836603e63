"use strict";
// The material and the saw. The browser remembers them; what belongs to one file, it does not.
class Settings {
  static #ofTheFile = ["decimal", "sheet", "encoding", "instance"];
  static #ofTheReading = [...Settings.#ofTheFile, "unit", "rotation"];
  static #commonSizes = [[2440, 1220, "mm"], [2500, 1250, "mm"], [2800, 2070, "mm"], [1525, 1525, "mm"], [96, 48, "in"], [60, 60, "in"]];

  constructor({ onChange, onReading, onFault }) {
    const form = this.form = byId("settings");
    const changed = this.changed = () => {
      this.#arrange();
      this.#remember();
      onChange();
    };
    this.stock = new EntryTable(byId("stock"), [
      { name: "length", title: "Length (grain)" },
      { name: "width", title: "Width" },
      { name: "quantity", title: "Quantity", placeholder: "any" },
      { name: "price", title: "Price", placeholder: "by area" },
      { name: "material", title: "Material", placeholder: "any" },
      { name: "label", title: "Label" },
    ], { onChange: changed });
    document.addEventListener("input", ({ target }) => {
      if (target.form !== form || !target.name) return;
      changed();
      if (Settings.#ofTheReading.includes(target.name)) onReading();
    });
    for (const [length, width, unit] of Settings.#commonSizes) {
      const button = add(byId("common-sizes"), "button", { type: "button", textContent: `${length} × ${width}${unit === "in" ? " in" : ""}` });
      button.addEventListener("click", () => this.stock.add({ length: `${length} ${unit}`, width: `${width} ${unit}` }));
    }
    byId("add-offcut").addEventListener("click", () => this.stock.add({ quantity: "1", label: "offcut" }).focus());
    onFileChosen(byId("open-stock"), (file) => upload("stock", file, { name: file.name }).then((rows) => this.addStock(rows), onFault));
    this.values = { stock: [{ length: "2440 mm", width: "1220 mm" }], ...recall("localStorage", "settings") };
  }

  get values() {
    return { ...Object.fromEntries(new FormData(this.form)), stock: this.stock.rows };
  }

  set values({ stock, ...fields }) {
    if (Array.isArray(stock)) this.stock.rows = stock;
    for (const [name, value] of Object.entries(fields)) {
      if (this.form.elements[name]) this.form.elements[name].value = value;
    }
    this.#arrange();
  }

  get ofTheFile() {
    return Object.fromEntries(Settings.#ofTheFile.map((name) => [name, this.form.elements[name].value]));
  }

  // For an example: a roll's width only where the user has none.
  suggest({ supply, width = "" }) {
    this.values = { supply, width: this.form.elements.width.value || width };
  }

  addStock(rows) {
    this.values = { supply: "sheets" };
    byId("stock-step").open = true;
    this.stock.add(...rows);
  }

  // Prices that were entered beside the chart are those of the next search too.
  keepPrices(prices) {
    this.values = prices;
    this.#remember();
  }

  offerSheets(titles) {
    byId("sheet-names").replaceChildren(...titles.map((title) => new Option(title)));
  }

  forgetTheFile() {
    for (const name of Settings.#ofTheFile) this.form.elements[name].value = "";
  }

  #arrange() {
    const { supply, cut_mode: cutMode, stages, first_cut: firstCut, unit, width, kerf } = this.form.elements;
    const onSheets = supply.value === "sheets";
    for (const part of this.form.querySelectorAll("#sheets, .sheets")) part.hidden = !onSheets;
    for (const part of this.form.querySelectorAll(".roll")) part.hidden = onSheets;
    stages.disabled = cutMode.value !== "guillotine";
    firstCut.disabled = stages.disabled || !stages.value;
    byId("half-priced").hidden = this.stock.rows.every((row) => row.price) || !this.stock.rows.some(Settings.#costsMoney);
    const sizes = this.stock.rows.map((row) => `${row.length} × ${row.width}`.replace(/ ([a-z]+)( × .* \1)$/, "$2"));
    byId("stock-summary").textContent = [
      onSheets ? `Sheets of ${sizes.slice(0, 3).join(", ")}${sizes.length > 3 ? " and more" : ""}` : `A roll ${width.value} wide`,
      `kerf ${kerf.value || 0}`,
      ...(firstCut.disabled ? [] : [`${stages.value} stages`]),
    ].join("; ");
    byId("roll-unit").textContent = ["in", "ft"].includes(unit.value) ? "foot" : "metre";
  }

  // The offcuts of a job without prices cost a share of their area, which suits sheets without a price.
  static #costsMoney({ length, width, price }) {
    const share = parseFloat(price) / (parseFloat(length) * parseFloat(width));
    return share > 0 && ![1, 0.5, 0.25].includes(Number(share.toFixed(4)));
  }

  #remember() {
    const kept = Object.entries(this.values).filter(([name]) => !Settings.#ofTheFile.includes(name));
    remember("localStorage", "settings", Object.fromEntries(kept));
  }
}
