"use strict";
// Shows the one fault of the desk beside the field that it concerns.
// A fault is {cause, option, row}, as `faults.py` makes it, or any Error.
class Faults {
  // Where an option settles the doubt of a note, these words say so.
  static #remedies = {
    encoding: "See “Text encoding” under “More about the file”.",
    rotation: "“Turning pieces: never” locks them all.",
    sizes: "To change that, see “Edge tape” under “Material and saw”.",
  };

  #besideField = Object.assign(document.createElement("p"), { id: "field-fault", className: "fault", role: "alert" });
  #field = null;

  // `fieldOf(fault)` returns the field at fault, if there is one.
  constructor(desk, { fieldOf }) {
    Object.assign(this, { desk, fieldOf });
  }

  static wordNote({ cause, option }) {
    return `${sentence(cause)} ${Faults.#remedies[option] ?? ""}`.trim();
  }

  word({ cause, message, option, row }) {
    const number = option === "stock" ? row : row && rowNumbering(this.desk.list)(row);
    const place = number ? `${option === "stock" ? "Stock row" : "Row"} ${number}: ` : "";
    return sentence(place + (cause ?? message));
  }

  show(fault) {
    const field = fault && this.fieldOf(fault), text = fault ? this.word(fault) : "";
    const isOfList = !field || Boolean(field.closest("#list-step"));
    for (const name of ["aria-invalid", "aria-errormessage"]) this.#field?.removeAttribute(name);
    this.#field = field;
    setText(byId("list-fault"), isOfList ? text : "");
    setText(this.#besideField, isOfList ? "" : text);
    if (!field) return;
    field.setAttribute("aria-invalid", "true");
    field.setAttribute("aria-errormessage", isOfList ? "list-fault" : this.#besideField.id);
    if (!isOfList) (field.closest(".fields label, .entries") ?? field.closest(".bar")).after(this.#besideField);
    const fold = field.closest("details:not(.step)");
    if (fold) fold.open = true;
  }

  // Leads the user to the fault that is shown.
  reveal() {
    const target = this.#field ?? byId("list-fault");
    unfold(target);
    target.scrollIntoView({ block: "center" });
    this.#field?.focus({ preventScroll: true });
  }
}
