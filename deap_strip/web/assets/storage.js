"use strict";
// A browser may allow no storage, or hold anything there. The page works without it.
// `storage` is a name, since even reaching for a forbidden one throws.
function remember(storage, name, values) {
  try {
    window[storage].setItem(`deap-strip ${name}`, JSON.stringify({ format: 1, values }));
  } catch { /* Then it is forgotten. */ }
}

function recall(storage, name) {
  try {
    return JSON.parse(window[storage].getItem(`deap-strip ${name}`)).values ?? {};
  } catch {
    return {};
  }
}
