// Finding elements and hearing events, with their types checked.

/**
 * An element that the page is known to have.
 * @template {HTMLElement} [Type=HTMLElement]
 * @param {string} id @param {{ new (): Type }} [type] @returns {Type}
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof (type ?? HTMLElement))) throw new Error(`The page has no #${id}.`);
  return /** @type {Type} */ (element);
}

/** @param {string} selector @param {ParentNode} within */
export const all = (selector, within = document) =>
  /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

export const page = () => byId("page");

/**
 * Hears an event on whatever matches the selector, now or later.
 * @template {keyof DocumentEventMap} Type
 * @param {Type} type @param {string} selector
 * @param {(element: HTMLElement, event: DocumentEventMap[Type]) => unknown} listener
 */
export function on(type, selector, listener, capture = false) {
  /** @param {DocumentEventMap[Type]} event */
  function hear(event) {
    if (!(event.target instanceof Element)) return;
    const element = event.target.closest(selector);
    if (element) listener(/** @type {HTMLElement} */ (element), event);
  }
  document.addEventListener(type, hear, capture);
}

/** @param {string} text @param {"alarm" | "notice"} kind */
export function say(text, kind = "alarm") {
  const message = byId("message");
  message.textContent = text;
  message.className = kind;
}

/** @param {string} text @param {{ share?: number, canStop?: boolean }} how */
export function showProgress(text, { share, canStop = false } = {}) {
  const state = canStop ? "running" : "waiting";
  byId("progress").className = text ? state : "";
  byId("progress-text").textContent = text;
  if (share === undefined) byId("progress-bar").removeAttribute("value");
  else byId("progress-bar", HTMLProgressElement).value = share;
}
