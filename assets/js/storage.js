// What the browser keeps: large instances by fingerprint, and small values. Either may be refused.

const MOST_INSTANCES = 20;
/** @type {Map<string, string>} */
const inMemory = new Map();

/** @param {IDBTransactionMode} mode @param {(store: IDBObjectStore) => IDBRequest} use */
function inStore(mode, use) {
  return new Promise((resolve) => {
    const opening = indexedDB.open("mcts-viz", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("instances").createIndex("saved", "saved");
    opening.onerror = () => resolve(undefined);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("instances", mode);
      const request = use(transaction.objectStore("instances"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => resolve(undefined);
      opening.result.close();
    };
  }).catch(() => undefined);
}

/** @param {string} fingerprint @param {string} text */
export function keepInstance(fingerprint, text) {
  inMemory.set(fingerprint, text);
  return inStore("readwrite", (store) => {
    store.put({ text, saved: Date.now() }, fingerprint);
    const oldestFirst = store.index("saved").getAllKeys();
    oldestFirst.onsuccess = () => {
      for (const key of oldestFirst.result.slice(0, -MOST_INSTANCES)) store.delete(key);
    };
    return oldestFirst;
  });
}

/** @param {string} fingerprint @returns {Promise<string | undefined>} */
export async function keptInstance(fingerprint) {
  if (inMemory.has(fingerprint)) return inMemory.get(fingerprint);
  const stored = await inStore("readonly", (store) => store.get(fingerprint));
  return stored?.text;
}

/** @param {string} name @param {"localStorage" | "sessionStorage"} where */
export function recall(name, where = "localStorage") {
  try {
    return JSON.parse(window[where].getItem(name) ?? "null");
  } catch {
    return null;
  }
}

/**
 * False if storage is off or full. The old value goes in any case.
 * @param {string} name @param {unknown} value @param {"localStorage" | "sessionStorage"} where
 */
export function remember(name, value, where = "localStorage") {
  try {
    window[where].removeItem(name);
    window[where].setItem(name, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
