"use strict";
// Asks the server what it makes of the desk, whenever that has changed: first of the list, then of the whole job.
class Checker {
  // The list's preview, the job's check, and a fault that came of either request. Each may be null.
  found = null;
  checked = null;
  fault = null;
  hasAnswered = false;
  #uploaded = {};
  #previewed = {};

  constructor(desk, { onAnswer }) {
    Object.assign(this, { desk, onAnswer });
    this.checkSoon = afterPause(() => this.#check());
    desk.listen(this.checkSoon);
  }

  // Ends when the answers are those for the desk as it is.
  settle() {
    return this.checkSoon.flush();
  }

  async checkNow() {
    this.checkSoon();
    await this.settle();
  }

  // Returns how a list is read. It need not be on the desk yet.
  async preview(list) {
    const { decimal, sheet, encoding, instance, sizes, tapes, copies, only, choices } = list;
    const { rotation, unit, pre_mill: preMill } = this.desk.settings;
    const form = {
      decimal, sheet, encoding, instance, sizes, tapes, copies, only, rotation, pre_mill: preMill,
      unit: list.unit || unit, columns: Checker.#columns(choices),
    };
    const key = JSON.stringify([Checker.#contentKey(list), form]);
    if (key === this.#previewed.key) return this.#previewed.found;
    let found = await this.#post("preview", list, form);
    const named = Checker.#namedTapes(list, found);
    if (named.length < tapes.length) found = await this.#post("preview", list, { ...form, tapes: named });
    this.#previewed = { key, found };
    return found;
  }

  // Sends the whole job to "check" or "start".
  submit(path) {
    const { list, settings, unit, stageLimits } = this.desk, { text, rows, ...fields } = list;
    const columns = Checker.#columns({ ...this.found.assumed, ...list.choices });
    const tapes = Checker.#namedTapes(list, this.found);
    return this.#post(path, list, { ...fields, ...settings, ...stageLimits, unit, columns, tapes });
  }

  async #check() {
    const { list } = this.desk, answers = { found: null, checked: null, fault: null };
    try {
      if (!Desk.isEmpty(list)) {
        this.found = answers.found = await this.preview(list);
        if (list !== this.desk.list || this.#follow(list, answers.found)) return; // Another check is due.
        if (!answers.found.error) answers.checked = await this.submit("check");
      }
    } catch (error) {
      answers.fault = error;
    }
    Object.assign(this, answers, { hasAnswered: true });
    this.onAnswer();
  }

  // Puts on the desk what a list says of itself, once. Tells whether the list must then be read again.
  #follow(list, { columns, pieces, stated_unit: statedUnit, width, unit }) {
    const { desk } = this;
    if (columns.length && columns.length !== list.columnCount && Object.keys(list.choices).length) {
      desk.changeList({ choices: {} }); // They were made for other columns.
    }
    if (pieces.length && statedUnit !== list.statedUnit) desk.changeList({ statedUnit, unit: statedUnit });
    if (width && width !== list.statedWidth) {
      desk.changeList({ statedWidth: width });
      desk.changeSettings({ supply: "roll", width: `${width} ${unit}` });
    }
    return list !== desk.list;
  }

  // The server keeps only the latest few lists, so one may have to be sent again.
  async #post(path, list, form) {
    try {
      return await ask(path, "POST", { ...form, list: await this.#upload(list) });
    } catch (error) {
      if (error.status !== 410) throw error;
      this.#uploaded = {};
      return ask(path, "POST", { ...form, list: await this.#upload(list) });
    }
  }

  // Returns the server's number for a list.
  async #upload(list) {
    const key = Checker.#contentKey(list), { origin, fileName } = list;
    if (key === this.#uploaded.key) return this.#uploaded.id;
    const content = origin === "file" ? await this.desk.files.get(list.id) : new Blob([key]);
    if (!content) throw new Error(`The browser has not kept ${fileName}: open it again.`);
    const { id } = await upload("list", content, { name: fileName || "cut-list.txt", origin });
    this.#uploaded = { key, id };
    return id;
  }

  // What was entered for a tape stays on the desk while its name is missing from the list.
  static #namedTapes(list, found) {
    return list.tapes.filter(({ name }) => found.tapes.some((tape) => tape.name === name));
  }

  static #contentKey({ id, origin, text, rows }) {
    if (origin === "file") return id;
    return origin === "typed" ? typedText(rows) : text;
  }

  // As `--columns` takes them. A letter still names its column when the header is edited.
  static #columns(choices) {
    return Object.entries(choices).map(([letter, role]) => `${role}=column ${letter}`).join(",");
  }
}
