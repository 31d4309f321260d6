// Stands in for the server in the static lessons. See mcts_viz/web/kit/site.py.
import { all, byId, on, page, say } from "../dom.js";
import { noteLessonProgress } from "../pages/lessons.js";
import { pick, showPicks } from "../pages/picks.js";
import { settleControls } from "../stage/painter.js";
import { listenForClicks } from "../stage/pointing.js";
import { continuePlaying, pause, startTransport } from "../transport.js";
import { partsOf, showAgainWhenResized, showFrame, unpack } from "./frames.js";
import { isRight, readings, spoken } from "./judge.js";

/** @typedef {{ frames: Numbered[], moves: Record<string, number | undefined> }} StoredView */
/** @typedef {{ views: StoredView[], question?: Key & { asides: Record<string, Numbered> } }} StoredStep */
/** @typedef {{ steps: StoredStep[], parts: Record<string, Part[]> }} StoredLesson */

const NEEDS_THE_ENGINE = "That needs the live engine, which this copy of the lessons lacks. mcts-viz serve has it.";
// The numbers of a step's first two views.
const OPENING = 0;
const ANSWERED = 1;
/** @type {{ files: Record<string, string[] | undefined>, menu: Record<string, Part> }} */
const { files, menu } = JSON.parse(byId("data").textContent);
/** @type {Map<string, Promise<StoredLesson>>} */
const loaded = new Map();
/** @type {{ step: StoredStep, parts: StoredLesson["parts"], view: number, aside?: string, said?: string, outcome?: string } | null} */
let now = null;
/** Counts the addresses gone to, so that a lesson which loads late is not shown. */
let turn = 0;

/** @param {string} file */
function loadOnce(file) {
  if (!loaded.has(file)) loaded.set(file, load(file));
  return loaded.get(file);
}

/** @param {string} src @returns {Promise<StoredLesson>} */
function load(src) {
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src, onerror: reject });
    script.onload = () => resolve(unpack(script.dataset.packed ?? "").finally(() => script.remove()));
    document.head.append(script);
  });
}

function show() {
  if (now) {
    const { step, parts, view, aside, said = "", outcome = "" } = now;
    const [wide, narrow] = step.views[view].frames;
    const frame = matchMedia("(max-width: 700px)").matches ? narrow : wide;
    const afterAnswer = aside ? step.question?.asides[aside] : {};
    showFrame(partsOf(parts, { ...frame, ...afterAnswer }), listen);
    for (const words of all(".said")) words.textContent = said;
    page().dataset.outcome = outcome;
  } else {
    showFrame(menu, listen);
  }
  showPicks();
  noteLessonProgress();
}

/** The address is #name/step, with the number of a final test after that. */
async function followAddress() {
  const [written, step = "1", seed = "0"] = location.hash.slice(1).split("/");
  const name = Object.keys(files).find((known) => encodeURIComponent(known) === written);
  const file = name ? files[name]?.[Number(seed)] : undefined;
  turn++;
  const ownTurn = turn;
  let lesson;
  page().dataset.busy = "true";
  try {
    if (file) lesson = await loadOnce(file);
  } catch {
    loaded.delete(String(file));
    say(`${file} could not be loaded. Copy or upload the whole folder.`);
  }
  if (ownTurn !== turn) return;
  const stored = lesson?.steps[Number(step) - 1];
  now = lesson && stored ? { step: stored, parts: lesson.parts, view: OPENING } : null;
  show();
  page().dataset.busy = "false";
}

/** @param {Action} action */
function openLesson({ name, step = 0, seed = 0 }) {
  let address = "#";
  if (name) {
    address += `${encodeURIComponent(String(name))}/${Number(step) + 1}`;
    const versions = files[String(name)]?.length ?? 1;
    const version = Number(seed) % versions;
    if (version > 0) address += `/${version}`;
  }
  // Back leads to the last lesson, not to the last step.
  if (name === page().dataset.lesson) history.replaceState(null, "", address);
  else history.pushState(null, "", address);
  followAddress();
}

/** @param {string} given */
function answer(given) {
  const key = now?.step.question;
  if (!now || !key || now.view !== OPENING) return;
  if (!Object.keys(key.options).length && !readings(given).length) return say("Answer with a number, such as 12.5.");
  const isSecondTry = now.aside === "missed";
  now.said = spoken(key, given);
  if (isRight(key, given)) {
    now.view = ANSWERED;
    now.aside = "right";
    now.outcome = isSecondTry ? "second" : "right";
  } else if (key.hasHint && !isSecondTry) {
    now.aside = "missed";
  } else {
    now.view = ANSWERED;
    now.aside = "wrong";
    now.outcome = "wrong";
  }
  show();
}

/** @type {Send} */
function send(action) {
  say("");
  if (action.do === "pick") return pick(action);
  if (action.do === "lesson") return openLesson(action);
  if (action.do === "answer") return answer(String(action.value));
  const withSortedKeys = JSON.stringify(action, Object.keys(action).sort());
  const next = now?.step.views[now.view].moves[withSortedKeys];
  if (now && next !== undefined) {
    now.view = next;
    show();
    return continuePlaying();
  }
  pause();
  settleControls();
  say(NEEDS_THE_ENGINE, "notice");
}

/** @param {Plot} plot */
const listen = (plot) => listenForClicks(plot, send);

startTransport(send);
on("click", "#message", () => say(""));
on("click", "#open-help", () => byId("help", HTMLDialogElement).showModal());
on("click", "#close-help", () => byId("help", HTMLDialogElement).close());
addEventListener("hashchange", followAddress);
showAgainWhenResized(() => {
  if (now) show();
});
followAddress();
