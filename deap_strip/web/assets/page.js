"use strict";
// Ties the three steps together, and keeps asking the server for the search's state.
const POLL_MILLISECONDS = { searching: 300, idle: 2000 };

const showFault = (error) => setText(byId("fault"), faults.word(error));
const desk = new Desk();
const checker = new Checker(desk, { onAnswer: betweenPresses(showAnswers) });
const cutList = new CutList(desk, checker);
const settings = new Settings(desk);
const tapes = new Tapes(desk);
const preview = new Preview(desk, { onChoice: () => checker.settle(), onStock: (rows) => settings.addStock(rows) });
const faults = new Faults(desk, { fieldOf: (fault) => (fault.option === "tapes" ? tapes.field : settings.fieldOf(fault)) });
const results = new Results(desk);
let timer = null;

function showAnswers() {
  const { found, checked, fault } = checker;
  preview.show(found);
  if (!found?.error || found.tapes.length) tapes.show(found?.tapes ?? []);
  faults.show(fault ?? found?.error ?? checked?.fault);
  byId("notes").replaceChildren();
  for (const note of checked?.notes ?? []) {
    add(byId("notes"), "p", { className: "notice", textContent: Faults.wordNote(note) }).dataset.option = note.option;
  }
  compareWithSearch();
}

function compareWithSearch() {
  const { checked } = checker, searched = results.state?.fingerprint;
  const isSearched = Boolean(searched) && searched === checked?.fingerprint;
  byId("outdated").hidden = isSearched || !searched || !checker.hasAnswered || Desk.isEmpty(desk.list);
  byId("notes").classList.toggle("searched", isSearched);
}

function showSteps(open) {
  for (const id of ["list-step", "stock-step"]) byId(id).open = open;
}

async function start() {
  await checker.checkNow();
  if (Desk.isEmpty(desk.list)) {
    unfold(byId("pasted"));
    throw new Error("Paste, type or open a cut list first.");
  }
  try {
    if (checker.fault) throw checker.fault;
    if (checker.found.error) throw new Error(`Correct the cut list first. ${capitalised(faults.word(checker.found.error))}`);
    await checker.submit("start");
  } catch (error) {
    if (error.status === 400) faults.show(error);
    faults.reveal();
    throw error;
  }
  showSteps(false);
}

async function poll() {
  try {
    await results.refresh();
    setText(byId("offline"), "");
  } catch (error) {
    if (error.status !== 410) setText(byId("offline"), error.message); // That one is only a moment behind.
  }
  compareWithSearch();
  clearTimeout(timer);
  timer = setTimeout(poll, POLL_MILLISECONDS[results.state?.searching ? "searching" : "idle"]);
}

// Has a button do `work` once at a time, and show its fault or else what it led to.
function onPress(button, work) {
  let busy = false;
  button.addEventListener("click", async () => {
    if (busy || button.ariaDisabled === "true") return;
    busy = true;
    setText(byId("fault"), "");
    await work().catch(showFault);
    busy = false;
    await poll();
  });
}

onPress(byId("start"), start);
onPress(byId("stop"), () => ask("stop", "POST"));
onPress(byId("longer"), () => ask("longer", "POST", { time: desk.settings.time }));
desk.listen(() => setText(byId("fault"), ""));

(async () => {
  const { tabs = [] } = await ask("state").catch(() => ({}));
  if (tabs.length) showSteps(false);
  await Promise.all([cutList.takeFromServer().catch(showFault), poll()]);
  await checker.checkNow();
})();
