"use strict";
// Ties the three steps together, and keeps asking the server for the search's state.
const POLL_MILLISECONDS = { searching: 300, idle: 2000 };

const showFault = (error) => setText(byId("fault"), error.message);
const settings = new Settings({ onChange: compareWithSearch, onReading: () => cutList.readSoon(), onFault: showFault });
const cutList = new CutList({ settings, onChange: compareWithSearch });
const results = new Results({ onFault: showFault, onPrices: (prices) => settings.keepPrices(prices) });
let timer = null;

// What decides the pieces and the material. Prices and the time do not make a plan wrong.
function order() {
  return JSON.stringify({ ...cutList.form, time: null, cut_price: null, material_price: null, page: location.pathname });
}

function compareWithSearch() {
  const searched = recall("sessionStorage", "searched").order;
  byId("outdated").hidden = !results.tab || !searched?.includes(location.pathname) || searched === order();
}

function showSteps(open) {
  for (const id of ["list-step", "stock-step"]) byId(id).open = open;
}

async function start() {
  await cutList.readSoon.flush();
  if (!cutList.id || cutList.isRefused) {
    byId("list-step").open = true;
    byId("list-step").scrollIntoView({ block: "nearest" });
    throw new Error(cutList.isRefused ? "Correct the cut list first: see above." : "Paste, type or open a cut list first.");
  }
  await ask("start", "POST", cutList.form);
  remember("sessionStorage", "searched", { order: order() });
  if (!byId("run").contains(document.activeElement)) byId("start").focus();
  showSteps(false);
}

async function poll() {
  try {
    await results.refresh();
    setText(byId("offline"), "");
  } catch (error) {
    if (!error.status) setText(byId("offline"), error.message);
  }
  compareWithSearch();
  clearTimeout(timer);
  timer = setTimeout(poll, POLL_MILLISECONDS[results.state?.searching ? "searching" : "idle"]);
}

// Returns a listener that does `work` once at a time, and shows its fault or else what it led to.
function action(work) {
  let busy = false;
  return async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    setText(byId("fault"), "");
    await work().catch(showFault);
    busy = false;
    await poll();
  };
}

byId("settings").addEventListener("submit", action(start));
byId("stop").addEventListener("click", action(() => ask("stop", "POST")));
byId("longer").addEventListener("click", action(() => ask("longer", "POST", { time: settings.values.time })));

poll().then(() => {
  if (results.tab) showSteps(false);
  return cutList.restore();
}).catch(showFault);
