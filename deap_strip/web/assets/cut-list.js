"use strict";
// The cut list: pasted, typed or from a file. The server holds it, and says how it is understood.
class CutList {
  static #typed = [
    { name: "name", title: "Name" },
    { name: "length", title: "Length" },
    { name: "width", title: "Width" },
    { name: "quantity", title: "Quantity", placeholder: "1" },
    { name: "material", title: "Material" },
    { name: "rotate", title: "Rotate", checkbox: true },
  ];

  constructor({ settings, onChange }) {
    Object.assign(this, { settings, onChange, id: null, origin: "pasted", content: null, unsent: false });
    this.readSoon = afterPause(() => this.#read());
    this.preview = new Preview({ onChoice: () => this.readNow() });
    this.table = new EntryTable(byId("typed"), CutList.#typed, { onChange: () => this.#entered("typed"), grows: true });
    byId("pasted").addEventListener("input", () => this.#entered("pasted"));
    for (const origin of ["pasted", "typed"]) {
      byId(`${origin}-mode`).addEventListener("click", () => {
        this.#entered(origin);
        (byId(origin).querySelector("input") ?? byId(origin)).focus();
      });
    }
    onFileChosen(byId("open-list"), (file) => this.#open(file));
    for (const [textContent, { rows, supply, width }] of Object.entries(EXAMPLES)) {
      add(byId("examples"), "button", { type: "button", textContent }).addEventListener("click", () => {
        byId("pasted").value = CutList.#asText(rows);
        settings.suggest({ supply, width });
        this.#entered("pasted", textContent.toLowerCase().replace(" ", "-"));
        this.readNow();
      });
    }
    byId("use-stock").addEventListener("click", () => this.#useStock());
    byId("reset-columns").addEventListener("click", () => {
      this.preview.choices = {};
      this.readNow();
    });
    this.#allowDropping();
  }

  // What a request needs to name the list, and to read it as it is shown.
  get form() {
    return { ...this.settings.values, list: this.id, columns: this.preview.columns };
  }

  get isRefused() {
    return Boolean(byId("list-fault").textContent);
  }

  readNow() {
    this.readSoon();
    return this.readSoon.flush();
  }

  // After a reload, or `serve FILE`.
  async restore() {
    const held = await ask("list");
    if (!held || this.unsent || this.id) return;
    Object.assign(this, { id: held.id, name: held.name, heading: held.text.split("\n", 1)[0] });
    this.#showOrigin(held.origin);
    if (held.origin === "pasted") byId("pasted").value = held.text;
    if (held.origin === "typed") this.table.rows = CutList.#typedRows(held.text);
    const kept = recall("sessionStorage", "reading");
    if (kept.list === location.pathname + held.id) [this.preview.choices, this.settings.values] = [kept.choices, kept.ofTheFile];
    this.isNew = !kept.list;
    await this.readNow();
  }

  #entered(origin, stem = "cut-list") {
    const rows = origin === "typed" && this.table.rows.map((row) => Object.values({ ...row, quantity: row.quantity || "1" }));
    const text = rows ? CutList.#asText(rows.length ? [CutList.#typed.map(({ title }) => title), ...rows] : []) : byId("pasted").value;
    const heading = text.split("\n", 1)[0];
    if (heading !== this.heading || origin !== this.origin) this.#forgetReading();
    Object.assign(this, { heading, content: text.trim() ? new Blob([text]) : null, name: `${stem}.txt`, unsent: true });
    this.#showOrigin(origin);
    this.readSoon();
  }

  #open(file) {
    this.#forgetReading();
    Object.assign(this, { content: file, name: file.name, unsent: true });
    this.#showOrigin("file");
    byId("list-step").open = true;
    this.readNow();
  }

  #forgetReading() {
    this.preview.choices = {};
    this.settings.forgetTheFile();
    this.isNew = true;
  }

  #showOrigin(origin) {
    this.origin = origin;
    for (const name of ["pasted", "typed"]) {
      byId(name).hidden = origin !== name;
      byId(`${name}-mode`).ariaPressed = String(origin === name);
    }
  }

  async #read() {
    try {
      if (this.unsent) {
        [this.unsent, this.id] = [false, null];
        if (this.content) this.id = (await upload("list", this.content, { name: this.name, origin: this.origin })).id;
      }
      byId("understood").hidden = !this.id;
      if (this.id) this.#show(await ask("preview", "POST", this.form));
      else for (const id of ["list-summary", "list-fault"]) setText(byId(id), "");
    } catch (error) {
      byId("understood").hidden = true;
      setText(byId("list-summary"), "not read");
      setText(byId("list-fault"), error.message);
    }
    this.onChange();
  }

  #show(found) {
    const { choices } = this.preview, { ofTheFile } = this.settings;
    this.preview.show(found);
    setText(byId("list-summary"), (this.origin === "file" ? `${this.name}: ` : "") + (found.error ? "needs a correction" : found.summary));
    byId("use-stock").hidden = !found.stock.length;
    byId("reset-columns").hidden = !Object.keys(choices).length;
    this.settings.offerSheets(found.sheets);
    if (/“(Decimal mark|Text encoding|Instance|Sheet of the workbook)”/.test(found.error?.message)) byId("reading").open = true;
    if (found.width && this.isNew) this.settings.values = { supply: "roll", width: `${found.width} ${found.unit}` };
    this.isNew &&= Boolean(found.error);
    remember("sessionStorage", "reading", { list: location.pathname + this.id, choices, ofTheFile });
  }

  #useStock() {
    const { stock, unit } = this.preview.found;
    this.settings.addStock(stock.map((row) => ({ ...row, length: `${row.length} ${unit}`, width: `${row.width} ${unit}` })));
    byId("use-stock").hidden = true;
  }

  #allowDropping() {
    for (const name of ["dragover", "dragleave", "drop"]) {
      document.addEventListener(name, (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        document.body.classList.toggle("dropping", name === "dragover");
        if (name === "drop" && event.dataTransfer.files.length) this.#open(event.dataTransfer.files[0]);
      });
    }
  }

  static #asText(rows) {
    const quoted = (cell) => (`${cell}`.includes('"') ? `"${cell.replaceAll('"', '""')}"` : `${cell}`.replaceAll("\t", " "));
    return rows.map((cells) => cells.map(quoted).join("\t")).join("\n");
  }

  static #typedRows(text) {
    const unquoted = (cell) => (cell.startsWith('"') ? cell.slice(1, -1).replaceAll('""', '"') : cell);
    const named = (cell, index) => [CutList.#typed[index].name, unquoted(cell)];
    return text.split("\n").slice(1).map((line) => Object.fromEntries(line.split("\t").map(named)));
  }
}
