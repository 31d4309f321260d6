// Buttons, keys and play. Everything ends in an action, which the live page and the offline one each carry out.
import { byId, on, page } from "./dom.js";

/** @type {Record<string, { pause: number, action: Action }>} */
const SPEEDS = {
  slow: { pause: 2500, action: { do: "phase" } },
  normal: { pause: 900, action: { do: "phase" } },
  fast: { pause: 200, action: { do: "phase" } },
  iterations: { pause: 120, action: { do: "iteration" } },
  leaps: { pause: 60, action: { do: "iteration", count: 20 } },
};
/** @type {Record<string, Action>} */
const KEYS = {
  ArrowRight: { do: "phase" },
  ArrowLeft: { do: "back" },
  PageDown: { do: "phase" },
  PageUp: { do: "back" },
  "Shift ArrowRight": { do: "iteration" },
  "Shift ArrowLeft": { do: "iteration", count: -1 },
  Home: { do: "goto", position: 0 },
  End: { do: "end" },
  i: { do: "inspect", node: "current" },
};
const SEEDS = 2 ** 31;

/** @type {Send} */
let send;
let playing = false;
let timer = 0;
/** @type {Element | null} */
let lastClicked = null;
const speed = () => SPEEDS[byId("speed", HTMLSelectElement).value];

/** @param {boolean} wanted */
function setPlaying(wanted) {
  playing = wanted;
  clearTimeout(timer);
  const button = byId("play");
  button.textContent = playing ? "Pause" : "Play";
  button.setAttribute("aria-pressed", String(playing));
  // A screen reader could not keep up.
  byId("narration").setAttribute("aria-live", playing ? "off" : "polite");
  if (!playing) return;
  const hasEnded = page().dataset.ended === "true";
  send(hasEnded ? KEYS.Home : speed().action);
}

export function pause() {
  if (playing) setPlaying(false);
}

/** The next step is asked for only once the last is on screen, so Pause never has a backlog. */
export function continuePlaying() {
  if (!playing) return;
  clearTimeout(timer);
  const { ended, asking } = page().dataset;
  if (ended === "true" || asking !== "false") setPlaying(false);
  else timer = setTimeout(() => send(speed().action), speed().pause);
}

/** @param {HTMLElement} element */
function sendChange(element) {
  const { type, checked, value, dataset } = /** @type {HTMLInputElement} */ (element);
  const replaceLast = "live" in dataset;
  if (replaceLast) pause();
  delete dataset.typing;
  send({ ...JSON.parse(dataset.change ?? ""), value: type === "checkbox" ? checked : value }, { replaceLast });
}

/** @param {HTMLElement} element */
const isShown = (element) => element.getClientRects().length > 0 && getComputedStyle(element).visibility === "visible";

/** As in KEYS. @param {KeyboardEvent} event */
function keyName({ key, shiftKey }) {
  const isCharacter = key.length === 1;
  if (isCharacter) return key.toLowerCase();
  return shiftKey ? `Shift ${key}` : key;
}

/** @param {HTMLElement} target @param {KeyboardEvent} event */
function pressKey(target, event) {
  if (event.key === "Tab") lastClicked = null;
  if (event.ctrlKey || event.metaKey || event.altKey || !isShown(byId("step-phase"))) return;
  if (target.closest("dialog") || page().dataset.dialog) return;
  // A list keeps its up and down, and a field all keys but a clicker's.
  if (target.matches("select") && !/^(Arrow(Left|Right)|Page)/.test(event.key)) return;
  if (target.matches("input:not([type=checkbox]), textarea") && !event.key.startsWith("Page")) return;
  // Space belongs to a control that was reached by keyboard, but not to one that was merely clicked.
  const ownsSpace = target.matches("button, summary, input, a") && target !== lastClicked;
  if (event.key === " " && !ownsSpace) {
    event.preventDefault();
    target.blur();
    return setPlaying(!playing);
  }
  const action = KEYS[keyName(event)];
  if (!action) return;
  event.preventDefault();
  pause();
  send(action);
}

/** @param {Send} carryOut */
export function startTransport(carryOut) {
  send = carryOut;
  byId("speed", HTMLSelectElement).value = "normal";
  on("click", "#play", () => setPlaying(!playing));
  on("click", "#steps [data-action], #scene [data-action]", pause);
  on("click", "[data-action]", ({ dataset }) => {
    const action = JSON.parse(dataset.action ?? "");
    if ("fresh" in dataset) action.seed = Math.floor(Math.random() * SEEDS);
    send(action, dataset); // the button's data-then and data-slow say how
  });
  on("change", "[data-change]:not([data-live])", sendChange);
  on("input", "[data-live]", sendChange);
  on("input", "input[type=text][data-change]", (control) => control.toggleAttribute("data-typing", true));
  on("submit", "[data-answer]", (form, event) => {
    event.preventDefault();
    const answers = new FormData(/** @type {HTMLFormElement} */ (form)).getAll("answer");
    send({ do: "answer", value: answers.join(",") });
  });
  on("pointerdown", "*", (target) => {
    lastClicked = target.closest("button, summary");
  });
  on("keydown", "*", pressKey);
}
