"use strict";
// The one owner of all that the user has entered: the cut list and the settings. The fields only show it.
// Each change is stored at once. A window keeps a copy of its own, so no other window can overwrite it.
// It also passes each change on to the browser's common copy, from which a new window starts.
class Desk {
  static #mostLists = 10;
  static #settings = {
    supply: "sheets", unit: "mm", stock: [{ length: "2440 mm", width: "1220 mm" }], width: "", defects: "",
    kerf: "3 mm", trim: "0", pre_mill: "", cut_mode: "guillotine", stages: "3", first_cut: "any", rotation: "yes",
    leftover_value: "1", least_offcut: "", stack: "", third_objective: "", time: "10",
    material_price: "", cut_price: "", sheet_prices: [],
  };
  // What holds for one list alone. Its `origin` says which of `text`, `rows` and the shelf has its content.
  static #list = {
    origin: "pasted", text: "", rows: [], fileName: "", job: "",
    choices: {}, columnCount: 0, decimal: "", sheet: "", encoding: "", instance: "",
    statedUnit: "", unit: "", statedWidth: null, stockTaken: false, cutFrom: "",
    sizes: "", tapes: [], copies: "", only: "",
  };

  files = new FileShelf();
  isStored = true;
  // After a change of unit: {from, to, bare}, where `bare` has the settings as they were entered.
  unitChange = null;
  #listeners = [];
  #lists = [];

  constructor() {
    const own = recall("sessionStorage", "desk");
    this.settings = { ...Desk.#settings, ...(own.settings ?? recall("localStorage", "settings")) };
    this.list = Desk.newList(own.list ?? this.#recentLists()[0]);
    this.#keepUnits();
    this.#storeOwn();
  }

  static newList(fields) {
    return { id: crypto.randomUUID(), ...Desk.#list, ...fields };
  }

  static isEmpty({ origin, text, rows }) {
    return origin !== "file" && !text.trim() && !rows.some(EntryTable.isFilled);
  }

  static belongsToList(name) {
    return name in Desk.#list;
  }

  // That of bare numbers, and of the plans. A list that states its unit sets it.
  get unit() {
    return this.list.unit || this.settings.unit;
  }

  // Only guillotine cuts have stages, and only limited stages have a first cut.
  get stageLimits() {
    const stages = this.settings.cut_mode === "guillotine" ? this.settings.stages : "";
    return { stages, first_cut: stages && this.settings.first_cut };
  }

  // The lists that were replaced, the latest first.
  get earlier() {
    return this.#recentLists().filter((list) => list.id !== this.list.id && !Desk.isEmpty(list));
  }

  listen(listener) {
    this.#listeners.push(listener);
  }

  changeSettings(changes) {
    this.unitChange = null;
    this.#setSettings(changes);
    this.#changed();
  }

  changeList(changes) {
    this.list = { ...this.list, ...changes };
    this.#storeList();
    this.#changed();
  }

  // The list so far joins the earlier ones, with the kind of material that it was cut from.
  replaceList(list) {
    this.list = { ...this.list, cutFrom: this.settings.supply };
    this.#storeList();
    if (list.cutFrom) this.#setSettings({ supply: list.cutFrom });
    this.list = list;
    this.changeList({});
  }

  changeUnit(unit) {
    if (this.list.statedUnit) this.changeList({ unit });
    else this.changeSettings({ unit });
  }

  #changed() {
    this.#keepUnits();
    this.#storeOwn();
    for (const listener of this.#listeners) listener();
  }

  // Each setting that holds sizes is stored with the unit of its bare numbers.
  #setSettings(changes) {
    const units = Object.keys(changes).filter((name) => name in SIZE_SETTINGS).map((name) => [`${name} unit`, this.unit]);
    const entered = { ...changes, ...Object.fromEntries(units) };
    this.settings = { ...this.settings, ...entered };
    remember("localStorage", "settings", { ...recall("localStorage", "settings"), ...entered });
  }

  // A size must not change with the unit, so a bare number then gets the unit in which it was entered.
  #keepUnits() {
    const to = this.unit;
    for (const [name, withUnit] of Object.entries(SIZE_SETTINGS)) {
      const bare = this.settings[name], from = this.settings[`${name} unit`] ?? this.settings.unit;
      const named = from === to ? bare : withUnit(bare, from, to);
      this.settings = { ...this.settings, [`${name} unit`]: to };
      if (JSON.stringify(named) === JSON.stringify(bare)) continue;
      this.#setSettings({ [name]: named });
      this.unitChange = { from, to, bare: { ...this.unitChange?.bare, [name]: bare } };
    }
    if (this.unitChange?.to !== to) this.unitChange = null;
  }

  #storeOwn() {
    this.isStored = remember("sessionStorage", "desk", { settings: this.settings, list: this.list });
  }

  #recentLists() {
    const stored = recall("localStorage", "lists");
    return Array.isArray(stored) ? stored.map(Desk.newList) : this.#lists;
  }

  // Where room is short, the oldest lists go first.
  #storeList() {
    const all = [this.list, ...this.earlier];
    let count = Math.min(all.length, Desk.#mostLists);
    this.#lists = all.slice(0, count);
    while (count && !remember("localStorage", "lists", all.slice(0, count))) count -= 1;
    for (const { id } of all.slice(count || Desk.#mostLists)) this.files.remove(id);
  }
}
