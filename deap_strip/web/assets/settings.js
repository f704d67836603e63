"use strict";
// The named fields of both steps, and the stock. Each field shows the desk's value of its name.
class Settings {
  static #commonSizes = [[2440, 1220, "mm"], [2500, 1250, "mm"], [2800, 2070, "mm"], [1525, 1525, "mm"], [96, 48, "in"], [60, 60, "in"]];
  static #stockColumns = [
    { name: "length", title: "Length (grain)" },
    { name: "width", title: "Width" },
    { name: "quantity", title: "Quantity", placeholder: "any" },
    { name: "price", title: "Price", placeholder: "by area" },
    { name: "material", title: "Material", placeholder: "any" },
    { name: "label", title: "Label" },
    { name: "trim", title: "Own trim", placeholder: "as below", rare: true },
    { name: "defects", title: "Defects", placeholder: "x,y,LxW; …", rare: true },
    { name: "offcut", title: "Offcut", unusual: "yes", rare: true },
  ];

  #opened = []; // The rows of the last stock file.

  constructor(desk) {
    const form = byId("settings");
    Object.assign(this, { desk, fields: form.elements });
    this.stock = new EntryTable(byId("stock"), Settings.#stockColumns, {
      onChange: (stock) => desk.changeSettings({ stock }),
      onCells: (text) => this.#openStock(new File([text], "The pasted stock")),
      rareButton: byId("more-stock-columns"),
    });
    form.addEventListener("submit", (event) => event.preventDefault());
    document.addEventListener("input", ({ target }) => {
      if (target.form === form && target.name) this.#enter(target);
    });
    for (const [length, width, unit] of Settings.#commonSizes) {
      const button = add(byId("common-sizes"), "button", { type: "button", textContent: `${length} × ${width}${unit === "in" ? " in" : ""}` });
      button.addEventListener("click", () => this.addStock([{ length: `${length} ${unit}`, width: `${width} ${unit}` }]));
    }
    byId("add-offcut").addEventListener("click", () => {
      this.addStock([{ quantity: "1", label: "offcut", trim: "0", offcut: "yes" }]);
      this.stock.field(desk.settings.stock.length).focus();
    });
    onFileChosen(byId("open-stock"), (file) => this.#openStock(file));
    byId("only-opened").addEventListener("click", () => desk.changeSettings({ stock: this.#opened }));
    byId("take-unit").addEventListener("click", () => desk.changeSettings(desk.unitChange.bare));
    desk.listen(() => this.#show());
    this.#show();
  }

  addStock(rows) {
    this.desk.changeSettings({ supply: "sheets", stock: [...this.desk.settings.stock, ...rows] });
    byId("stock-step").open = true;
  }

  fieldOf({ option, row, column }) {
    if (option === "stock") return this.stock.field(row, column ?? 0) ?? byId("stock");
    const field = this.fields[option];
    return field instanceof Element && !field.closest("[hidden]") ? field : null;
  }

  #enter({ name, value }) {
    if (name === "unit") this.desk.changeUnit(value);
    else if (Desk.belongsToList(name)) this.desk.changeList({ [name]: value });
    else this.desk.changeSettings({ [name]: value });
  }

  async #openStock(file) {
    try {
      const rows = await upload("stock", await contentOf(file), { name: file.name }), hadRows = this.desk.settings.stock.length;
      this.addStock(rows);
      this.#opened = rows;
      byId("stock-opened").hidden = !hadRows;
    } catch (error) {
      setText(byId("stock-file-fault"), `${file.name} was not added: ${sentence(error.message)}`);
    }
  }

  #show() {
    const { list, settings, unit, unitChange } = this.desk, { fields } = this;
    for (const [name, value] of Object.entries({ ...list, ...settings, unit })) {
      if (typeof value === "string" && fields.namedItem(name)) setValue(fields[name], value);
    }
    this.stock.rows = settings.stock;
    const onSheets = settings.supply === "sheets";
    for (const part of byId("settings").querySelectorAll("#sheets, .sheets")) part.hidden = !onSheets;
    for (const part of byId("settings").querySelectorAll(".roll")) part.hidden = onSheets;
    fields.stages.disabled = settings.cut_mode !== "guillotine";
    fields.first_cut.disabled = !this.desk.stageLimits.stages;
    byId("unit-change").hidden = !unitChange;
    if (unitChange) {
      setText(byId("unit-change-text"), `The unit is now ${unitChange.to}. Sizes that you entered in ${unitChange.from} keep that unit.`);
      setText(byId("take-unit"), `No, I meant ${unitChange.to}`);
    }
    setText(byId("stock-summary"), this.#summary());
    setText(byId("roll-unit"), soldBy(unit));
    setText(byId("stock-file-fault"), "");
    byId("stock-opened").hidden = true;
  }

  // It names whatever would change the plans unseen while the step is folded.
  #summary() {
    const { supply, stock, width, defects, kerf, stages, stack, third_objective: third } = this.desk.settings, { copies, only } = this.desk.list;
    const sizes = stock.filter(EntryTable.isFilled).map(({ length = "?", width: across = "?" }) => (
      `${length} × ${across}`.replace(/ ([a-z]+)( × .* \1)$/, "$2")));
    const onSheets = supply === "sheets", more = sizes.length > 3 ? " and more" : "";
    return [
      onSheets ? `Sheets of ${sizes.slice(0, 3).join(", ")}${more}` : `A roll ${width} wide`,
      !onSheets && defects && "with defects",
      `kerf ${kerf || 0}`,
      !this.fields.first_cut.disabled && `${stages} stages`,
      onSheets && stack > 1 && `stacks of ${stack}`,
      third && "three objectives",
      copies > 1 && `${copies} copies`,
      only && `only ${only}`,
    ].filter(Boolean).join("; ");
  }
}
