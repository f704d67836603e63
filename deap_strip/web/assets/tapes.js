"use strict";
// A row for each tape that the list names. To give a thickness is to say that the list's sizes are finished.
// So the entries belong to the list, and those of an earlier list are only offered.
class Tapes {
  #named = [];

  constructor(desk) {
    this.desk = desk;
    byId("tapes").addEventListener("input", () => desk.changeList({ tapes: this.#entered }));
    byId("earlier-tapes").addEventListener("click", () => desk.changeList({ tapes: [...desk.list.tapes, ...this.#offered] }));
    desk.listen(() => this.#showEntries());
  }

  // Each tape is {name, thickness}, with the thickness that the list states, if any.
  show(named) {
    byId("taping").hidden = !named.length && !this.desk.list.sizes && !this.desk.settings.pre_mill;
    byId("tapes").hidden = !named.length;
    if (JSON.stringify(named) !== JSON.stringify(this.#named)) {
      this.#named = named;
      const lines = fillTable(byId("tapes"), ["Tape", "Thickness", ""], named.map(({ name }) => [name, "", ""]));
      named.forEach(({ name, thickness }, index) => {
        add(lines[index].cells[1], "input", { ariaLabel: `Thickness of ${name}`, placeholder: thickness ?? "" });
        add(lines[index].cells[2], "input", { ariaLabel: `Price of ${name}`, inputMode: "decimal" });
      });
    }
    this.#showEntries();
  }

  // The first field that is empty, or else the first.
  get field() {
    const fields = [...byId("tapes").querySelectorAll("td:nth-child(2) input")];
    return fields.find((input) => !input.value && !input.placeholder) ?? fields[0];
  }

  #inputs(index) {
    return byId("tapes").tBodies[0].rows[index].querySelectorAll("input");
  }

  get #entered() {
    const tapes = this.#named.map(({ name }, index) => {
      const [thickness, price] = [...this.#inputs(index)].map((input) => input.value);
      return { name, thickness, price };
    });
    return tapes.filter(({ thickness, price }) => thickness || price);
  }

  get #offered() {
    const { list, earlier, unit, settings } = this.desk;
    const known = earlier.filter((each) => (each.unit || settings.unit) === unit).flatMap(({ tapes }) => tapes);
    const missing = this.#named.filter(({ name }) => !list.tapes.some((tape) => tape.name === name));
    return missing.flatMap(({ name }) => known.find((tape) => tape.name === name) ?? []);
  }

  #showEntries() {
    if (!this.#named.length) return;
    this.#named.forEach(({ name }, index) => {
      const entry = this.desk.list.tapes.find((tape) => tape.name === name), [thickness, price] = this.#inputs(index);
      setValue(thickness, entry?.thickness ?? "");
      setValue(price, entry?.price ?? "");
    });
    setText(byId("tapes").rows[0].cells[2], `Price of a ${soldBy(this.desk.unit)}`);
    byId("earlier-tapes").hidden = !this.#offered.length;
  }
}
