"use strict";
// A table to type into. Each row is an object by the columns' names.
// A column is {name, title, placeholder, unusual, rare}. The rare ones are shown on request, or when filled.
// One with an `unusual` answer, "yes" or "no", is a box to tick, and its cell is blank for the other answer.
class EntryTable {
  #showsRare = false;

  // With `grows`, there is always a blank row at the end. `onCells` gets the text of several pasted cells.
  constructor(table, columns, { onChange, onCells, rareButton, grows = false }) {
    Object.assign(this, { table, columns, onChange, rareButton, grows });
    this.#fill([]);
    table.addEventListener("input", () => this.#changed());
    table.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.target.tagName !== "INPUT") return;
      event.preventDefault();
      event.target.closest("tr").nextElementSibling?.querySelector("input").focus();
    });
    table.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (!/[\t\n]/.test(text.trim())) return;
      event.preventDefault();
      onCells(text);
    });
    rareButton.addEventListener("click", () => {
      this.#showsRare = true;
      this.#arrange();
      table.querySelector("td.rare input")?.focus();
    });
  }

  static isFilled(row) {
    return Object.entries(row).some(([name, text]) => !["rotate", "offcut"].includes(name) && `${text}`.trim());
  }

  // Blank rows are among them, so that each row keeps the number that it shows.
  get rows() {
    const rows = [...this.table.tBodies[0].rows].map((line) => this.#read(line));
    return this.grows && rows.length && !EntryTable.isFilled(rows.at(-1)) ? rows.slice(0, -1) : rows;
  }

  // Rows that are shown already are left alone, with the cursor in them.
  set rows(rows) {
    const asText = (each) => JSON.stringify(each.map((row) => this.columns.map(({ name }) => row[name] || "")));
    if (asText(rows) !== asText(this.rows)) this.#fill(rows);
  }

  // Returns the field of a column in a row, which is counted from 1.
  field(row, column = 0) {
    return this.table.tBodies[0].rows[row - 1]?.querySelectorAll("input")[column];
  }

  #read(line) {
    const cells = [...line.querySelectorAll("input")].map((input, index) => {
      const { name, unusual } = this.columns[index], answer = input.checked ? "yes" : "no";
      if (!unusual) return [name, input.value];
      return [name, answer === unusual ? answer : ""];
    });
    return Object.fromEntries(cells.filter(([, value]) => value));
  }

  #fill(rows) {
    fillTable(this.table, ["", ...this.columns.map(({ title }) => title), ""], []);
    this.columns.forEach(({ rare }, index) => this.table.rows[0].cells[index + 1].classList.toggle("rare", Boolean(rare)));
    for (const values of this.grows ? [...rows, {}] : rows) this.#append(values);
    this.#showsRare ||= rows.some((row) => this.columns.some(({ name, rare }) => rare && row[name]));
    this.#arrange();
  }

  #arrange() {
    this.table.classList.toggle("whole", this.#showsRare);
    this.rareButton.hidden = this.#showsRare;
  }

  #append(values) {
    const line = add(this.table.tBodies[0], "tr");
    add(line, "td", { className: "row-number" });
    for (const { name, title, placeholder = "", unusual, rare } of this.columns) {
      const checked = unusual === "yes" ? values[name] === "yes" : values[name] !== "no";
      const state = unusual ? { type: "checkbox", checked } : { value: values[name] ?? "", placeholder };
      add(add(line, "td", { className: rare ? "rare" : "" }), "input", { ariaLabel: title, ...state });
    }
    const remove = add(add(line, "td"), "button", { type: "button", textContent: "×", ariaLabel: "Remove this row" });
    remove.addEventListener("click", () => {
      (line.nextElementSibling ?? line.previousElementSibling)?.querySelector("input").focus();
      line.remove();
      this.#changed();
    });
  }

  #changed() {
    const last = this.table.tBodies[0].lastElementChild;
    if (this.grows && (!last || EntryTable.isFilled(this.#read(last)))) this.#append({});
    this.onChange(this.rows);
  }
}
