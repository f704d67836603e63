"use strict";
// A table to type into. Each column is {name, title, placeholder, checkbox}, and each row an object by name.
class EntryTable {
  // With `grows`, there is always a blank row at the end.
  constructor(table, columns, { onChange, grows = false }) {
    Object.assign(this, { table, columns, onChange, grows });
    this.rows = [];
    table.addEventListener("input", () => this.#changed());
    table.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !grows || event.target.tagName !== "INPUT") return;
      event.preventDefault();
      event.target.closest("tr").nextElementSibling?.querySelector("input").focus();
    });
  }

  get rows() {
    return [...this.table.tBodies[0].rows].filter(EntryTable.#isFilled).map((row) => Object.fromEntries(
      [...row.querySelectorAll("input")].map((input, index) => [
        this.columns[index].name, input.type === "checkbox" ? (input.checked ? "yes" : "no") : input.value.trim(),
      ]),
    ));
  }

  set rows(rows) {
    fillTable(this.table, [...this.columns.map(({ title }) => title), ""], []);
    for (const values of this.grows ? [...rows, {}] : rows) this.#append(values);
  }

  // Returns the last row's first field.
  add(...rows) {
    const added = rows.map((values) => this.#append(values));
    this.#changed();
    return added.at(-1)?.querySelector("input");
  }

  #append(values) {
    const row = add(this.table.tBodies[0], "tr");
    for (const { name, title, placeholder = "", checkbox } of this.columns) {
      const state = checkbox ? { type: "checkbox", checked: values[name] !== "no" } : { value: values[name] ?? "", placeholder };
      add(add(row, "td"), "input", { ariaLabel: title, ...state });
    }
    const remove = add(add(row, "td"), "button", { type: "button", textContent: "×", ariaLabel: "Remove this row" });
    remove.addEventListener("click", () => {
      (row.nextElementSibling ?? row.previousElementSibling)?.querySelector("input").focus();
      row.remove();
      this.#changed();
    });
    return row;
  }

  #changed() {
    const last = this.table.tBodies[0].lastElementChild;
    if (this.grows && (!last || EntryTable.#isFilled(last))) this.#append({});
    this.onChange();
  }

  static #isFilled(row) {
    return [...row.querySelectorAll("input:not([type=checkbox])")].some((input) => input.value.trim());
  }
}
