"use strict";
// A browser may allow no storage, or hold anything there. The page works without it.
// `storage` is a name, since even reaching for a forbidden one throws.

// Tells whether the values were stored.
function remember(storage, name, values) {
  try {
    window[storage].setItem(`deap-strip ${name}`, JSON.stringify({ format: 1, values }));
    return true;
  } catch {
    return false;
  }
}

function recall(storage, name) {
  try {
    return JSON.parse(window[storage].getItem(`deap-strip ${name}`)).values ?? {};
  } catch {
    return {};
  }
}

// The content of opened files, which is too large for the storage above.
class FileShelf {
  #inMemory = new Map();

  async put(key, content) {
    this.#inMemory.set(key, content);
    await FileShelf.#request((files) => files.put(content, key));
  }

  // Returns undefined for a file that the browser has not kept.
  async get(key) {
    return this.#inMemory.get(key) ?? FileShelf.#request((files) => files.get(key));
  }

  remove(key) {
    FileShelf.#request((files) => files.delete(key));
  }

  static async #request(make) {
    const result = (request) => new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = reject;
    });
    try {
      const opening = indexedDB.open("deap-strip", 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore("files");
      const database = await result(opening);
      return await result(make(database.transaction("files", "readwrite").objectStore("files")));
    } catch {
      return undefined;
    }
  }
}
