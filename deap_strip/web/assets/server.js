"use strict";
// Addresses are relative, so each request carries the page's key.

// Returns the answer's data, or throws an Error with the server's message and, if it answered, the `status`.
async function ask(path, method = "GET", body = undefined) {
  let response;
  try {
    response = await fetch(path, { method, body: method === "POST" ? JSON.stringify(body ?? {}) : body });
  } catch {
    throw new Error("deap-strip does not answer. If it was stopped, run `deap-strip serve` again and open its new address.");
  }
  const data = await response.json().catch(() => ({ error: `deap-strip could not do that (${response.status})` }));
  if (!response.ok) throw Object.assign(new Error(data.error), { status: response.status });
  return data;
}

// The server would hang up on too large a file, and the browser would not show its reason.
async function upload(path, file, names) {
  const limit = Number(document.body.dataset.limit);
  if (file.size > limit) throw new Error(`The file is larger than the limit of ${limit / 2 ** 20} MiB.`);
  const content = await file.arrayBuffer().catch(() => { throw new Error("That is not a file that can be read."); });
  return ask(`${path}?${new URLSearchParams(names)}`, "PUT", content);
}

// The button stands in for the file input that follows it.
function onFileChosen(button, use) {
  const input = button.nextElementSibling;
  button.addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    if (input.files.length) use(input.files[0]);
    input.value = "";
  });
}

// Returns a function that runs `work` once the calls have paused. Its `flush` runs it now, if it is due.
function afterPause(work, milliseconds = 300) {
  let timer = null, running = Promise.resolve();
  const flush = () => {
    if (timer !== null) running = running.then(work, work);
    clearTimeout(timer);
    timer = null;
    return running;
  };
  const later = () => {
    clearTimeout(timer);
    timer = setTimeout(flush, milliseconds);
  };
  return Object.assign(later, { flush });
}
