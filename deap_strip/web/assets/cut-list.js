"use strict";
// The ways to put a cut list on the desk: paste it, type it, open a file or an example, or go back to an earlier one.
class CutList {
  // An edit that takes away more characters than this replaces the list, and so can be undone.
  static #mostEdited = 20;

  constructor(desk, checker) {
    Object.assign(this, { desk, checker });
    this.table = new EntryTable(byId("typed"), TYPED_COLUMNS, {
      onChange: (rows) => desk.changeList({ rows }),
      onCells: (text) => this.#pasteWhole(text),
      rareButton: byId("more-columns"),
      grows: true,
    });
    byId("pasted").addEventListener("input", () => this.#edit(byId("pasted").value));
    for (const origin of ["pasted", "typed"]) byId(`${origin}-mode`).addEventListener("click", () => this.#turnTo(origin));
    onFileChosen(byId("open-list"), (file) => this.#open(file));
    for (const [textContent, example] of Object.entries(EXAMPLES)) {
      const button = add(byId("examples"), "button", { type: "button", textContent });
      button.addEventListener("click", () => this.#loadExample(textContent, example));
    }
    byId("undo-list").addEventListener("click", () => this.#replace(desk.earlier[0]));
    byId("earlier-lists").addEventListener("change", ({ target }) => this.#replace(desk.earlier.find(({ id }) => id === target.value)));
    document.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (!event.target.closest?.("input, textarea") && /[\t\n]/.test(text.trim())) this.#pasteWhole(text);
    });
    this.#allowDropping();
    desk.listen(() => this.#show());
    this.#show();
  }

  // Takes the file of `serve FILE`, once. A browser that has no list yet takes whichever the server holds.
  async takeFromServer() {
    const held = await ask("list"), { list, earlier } = this.desk;
    if (!held) return;
    const isNewlyGiven = held.given && held.given !== recall("localStorage", "server").given;
    if (!isNewlyGiven && (earlier.length || !Desk.isEmpty(list) || list.origin === "typed")) return;
    if (held.origin === "file") await this.#open(new File([await (await fetch(`lists/${held.id}`)).blob()], held.name));
    else this.#pasteWhole(held.text);
    remember("localStorage", "server", { given: held.given });
  }

  #show() {
    const { list, earlier, isStored } = this.desk;
    for (const origin of ["pasted", "typed"]) byId(`${origin}-mode`).ariaPressed = String(list.origin === origin);
    byId("pasted").hidden = list.origin !== "pasted";
    byId("typing").hidden = list.origin !== "typed";
    setValue(byId("pasted"), list.text);
    this.table.rows = list.rows;
    byId("history").hidden = !earlier.length;
    byId("earlier-lists").replaceChildren(new Option("Earlier lists…", ""), ...earlier.map((each) => new Option(CutList.#title(each), each.id)));
    byId("not-stored").hidden = isStored;
    setText(byId("file-fault"), "");
  }

  #replace(list) {
    if (!list) return;
    this.desk.replaceList(list);
    byId("list-step").open = true;
    this.checker.settle();
  }

  #edit(text) {
    const { desk } = this, before = desk.list.text, firstLine = (lines) => lines.split("\n", 1)[0];
    if (CutList.#removed(before, text) <= CutList.#mostEdited) desk.changeList({ text });
    else if (firstLine(before) === firstLine(text)) desk.replaceList(Desk.newList({ ...this.#reading, text }));
    else desk.replaceList(Desk.newList({ text }));
  }

  // What still holds for other rows under the same header.
  get #reading() {
    const { choices, columnCount, decimal, tapes, sizes } = this.desk.list;
    return { choices, columnCount, decimal, tapes, sizes };
  }

  #pasteWhole(text) {
    this.#replace(Desk.newList({ text: text.replace(/\r\n?/g, "\n") }));
  }

  // Each way of entering comes back with the list that it last had.
  #turnTo(origin) {
    const { list, earlier } = this.desk;
    const last = earlier.find((each) => each.origin === origin);
    if (list.origin !== origin) this.#replace(last ?? Desk.newList({ origin }));
    (origin === "typed" ? this.table.field(1) : byId("pasted")).focus();
  }

  // The saw and the sheets stay the user's own, and so does a roll's width.
  #loadExample(name, { rows, supply, width = "", tapes = [] }) {
    this.#replace(Desk.newList({ text: tabbedText(rows), job: name, cutFrom: supply, tapes }));
    if (width && !this.desk.settings.width) this.desk.changeSettings({ width });
  }

  // A file replaces the list only if it can be read, or if a menu or a field could make it so.
  async #open(file) {
    const { desk } = this, list = Desk.newList({ origin: "file", fileName: file.name });
    byId("list-step").open = true;
    try {
      await desk.files.put(list.id, await contentOf(file));
      const { error, columns } = await this.checker.preview(list);
      if (error && !error.option && !columns.length) throw new Error(error.error);
      this.#replace(list);
    } catch (error) {
      desk.files.remove(list.id);
      const kept = Desk.isEmpty(desk.list) ? "" : " Your list is as it was.";
      setText(byId("file-fault"), `${file.name} was not opened: ${sentence(error.message)}${kept}`);
    }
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

  // Counts the characters of `before` that lie between its common start and end with `after`.
  static #removed(before, after) {
    const most = Math.min(before.length, after.length);
    let start = 0, end = 0;
    while (start < most && before[start] === after[start]) start += 1;
    while (start + end < most && before.at(-1 - end) === after.at(-1 - end)) end += 1;
    return before.length - start - end;
  }

  static #title({ origin, job, fileName, text, rows }) {
    if (job || fileName) return job || fileName;
    const lines = origin === "typed" ? rows.filter(EntryTable.isFilled).map((row) => Object.values(row).join(" ")) : text.trim().split("\n");
    return `${origin}, ${lines.length} ${lines.length === 1 ? "row" : "rows"}, ending ${lines.at(-1).slice(0, 30)}`;
  }
}
