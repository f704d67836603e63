"use strict";
// How the list was understood: its rows as they stand, what each became, and a menu over each column.
class Preview {
  static #titles = {
    length: "Length", width: "Width", size: "Both sizes", quantity: "Quantity", label: "Name", material: "Material",
    thickness: "Thickness", unit: "Unit", rotate: "May turn", grain: "Grain", enabled: "To be cut", ignore: "Not used",
  };
  static #mayRepeat = ["material", "ignore"];

  constructor({ onChoice }) {
    Object.assign(this, { onChoice, choices: {} });
  }

  // The menus that were set, as `--columns` takes them.
  get columns() {
    return Object.entries(this.choices).map(([name, role]) => `${role}=${name}`).join(",");
  }

  show(found) {
    const table = byId("preview"), focused = [...table.querySelectorAll("select")].indexOf(document.activeElement);
    this.found = found;
    setText(byId("list-fault"), found.error?.message ?? "");
    byId("list-notes").replaceChildren();
    for (const textContent of found.notes) add(byId("list-notes"), "li", { textContent });
    if (found.columns.length) this.#showRows(table, found);
    else fillTable(table, found.pieces.length ? ["Read as"] : [], found.pieces.map((piece) => [this.#describe(piece)]));
    table.querySelectorAll("select")[focused]?.focus();
    Preview.#reveal(table.querySelector("td.refused") ?? table.querySelector("tr.refused") ?? table.querySelector(".refused"));
  }

  #showRows(table, { columns, rows, pieces, left_out: leftOut, error }) {
    const outcomes = new Map(pieces.map((piece) => [piece.row, this.#describe(piece)]));
    const reasons = new Map(leftOut.map(({ row, reason }) => [row, `left out: ${reason}`]));
    const body = rows.filter((row) => !row.is_header);
    const lines = fillTable(table, ["Row", "Read as", ...columns.map(() => "")], body.map(({ row, cells }) => [
      row, reasons.get(row) ?? outcomes.get(row) ?? "", ...columns.map((_, index) => (cells[index] ?? "").slice(0, 200)),
    ]));
    body.forEach(({ row }, index) => {
      lines[index].classList.toggle("left-out", reasons.has(row));
      lines[index].classList.toggle("refused", row === error?.row);
    });
    columns.forEach((column, index) => {
      const cells = [...table.rows].map((line) => line.cells[index + 2]), blamed = column.letter === error?.column;
      this.#addMenu(cells[0], column, blamed && !error.row);
      for (const cell of cells) cell.classList.toggle("unread", column.role === "ignore");
      if (blamed) cells.find((cell) => cell.parentElement.matches(".refused"))?.classList.add("refused");
      cells[0].classList.toggle("refused", blamed);
    });
  }

  #addMenu(cell, column, inDoubt) {
    const title = column.header || `Column ${column.letter}`, role = this.choices[column.name] ?? column.role;
    const menu = add(cell, "select", { ariaLabel: `What “${title}” holds` });
    // “Not used” must be a choice that one can make, for a column that stopped the reading.
    const open = inDoubt && role === "ignore";
    if (open) add(menu, "option", { value: "", textContent: "Choose…", disabled: true });
    for (const value of this.found.roles) add(menu, "option", { value, textContent: Preview.#titles[value] ?? value });
    menu.value = open ? "" : role;
    menu.addEventListener("change", () => this.#choose(column, role, menu.value));
    add(cell, "span", { textContent: title.slice(0, 200) });
  }

  // A role has one column. The two sizes change places; any other column that had the role is no longer used.
  #choose(column, before, role) {
    const sizes = ["length", "width"], swap = sizes.includes(before) && sizes.includes(role);
    for (const other of Preview.#mayRepeat.includes(role) ? [] : this.found.columns) {
      if ((this.choices[other.name] ?? other.role) === role) this.choices[other.name] = swap ? before : "ignore";
    }
    this.choices[column.name] = role;
    this.onChoice();
  }

  #describe({ quantity, length, width, rotatable }) {
    return `${quantity} of ${number(length)} × ${number(width)} ${this.found.unit}`.trim() + (rotatable ? "" : ", not turned");
  }

  // Scrolls the table alone, and not the page under someone who is typing.
  static #reveal(part) {
    if (!part) return;
    const frame = byId("preview").parentElement, outer = frame.getBoundingClientRect(), inner = part.getBoundingClientRect();
    if (inner.bottom > outer.bottom) frame.scrollTop += inner.bottom - outer.bottom + inner.height;
    if (inner.right > outer.right && part.tagName !== "TR") frame.scrollLeft += inner.right - outer.right;
  }
}
