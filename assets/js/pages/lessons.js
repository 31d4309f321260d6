// A student's progress through the lessons, kept in the browser, and the glossary's tooltips.
import { all, byId, on, page } from "../dom.js";
import { recall, remember } from "../storage.js";

const PROGRESS = "mcts-viz.v1.lessons";
/** @returns {Record<string, { step: number, done: boolean } | undefined>} */
const progress = () => recall(PROGRESS) ?? {};
let shownStep = "";
const TEST = "mcts-viz.v1.test";
const TEST_NAME = "final-test";
/** @type {Record<string, string>} */
const OUTCOMES = { right: "✓ Right:", second: "↻ Right after a hint:", wrong: "✗ Wrong:", skipped: "– Skipped:" };
/** @type {{ seed?: string, outcomes: Record<string, string> }} */
let test = recall(TEST, "sessionStorage") ?? { outcomes: {} };

export function noteLessonProgress() {
  const { lesson, step, finished } = page().dataset;
  // On a phone the text is at the top, far from the buttons that lead to it.
  if (lesson && shownStep !== `${lesson} ${step}`) scrollTo(0, 0);
  shownStep = `${lesson} ${step}`;
  if (lesson) {
    const isFinished = finished === "true";
    const done = isFinished || Boolean(progress()[lesson]?.done);
    // A finished lesson opens at its start again.
    remember(PROGRESS, { ...progress(), [lesson]: { step: isFinished ? 0 : Number(step), done } });
  }
  for (const card of all("[data-lesson-name]")) showProgressOn(card);
  noteTest();
}

/** A card in the list of lessons, which leads to the step at which the student left. @param {HTMLElement} card */
function showProgressOn(card) {
  const name = String(card.dataset.lessonName);
  const { step: left = 0, done = false } = progress()[name] ?? {};
  const reached = "fresh" in card.dataset ? 0 : left;
  card.dataset.action = JSON.stringify({ do: "lesson", name, step: reached });
  const note = all(".done", card)[0];
  if (done) {
    card.dataset.progress = "done";
    note.textContent = "✓ done";
  } else if (reached > 0) {
    card.dataset.progress = "begun";
    note.textContent = `at step ${reached + 1}`;
  } else {
    card.dataset.progress = "";
    note.textContent = "";
  }
}

/** How each question of the final test went at the first attempt, and on its last page the report. */
function noteTest() {
  const { lesson, step = "", seed, outcome } = page().dataset;
  if (lesson !== TEST_NAME) return;
  if (test.seed !== seed) test = { seed, outcomes: {} };
  if (outcome) test.outcomes[step] ??= outcome;
  remember(TEST, test, "sessionStorage");
  const topics = all("#test-report [data-topic]");
  for (const topic of topics) {
    topic.dataset.outcome = test.outcomes[topic.dataset.topic ?? ""] ?? "skipped";
    all(".outcome", topic)[0].textContent = OUTCOMES[topic.dataset.outcome];
  }
  if (!topics.length) return;
  const right = topics.filter((topic) => topic.dataset.outcome === "right").length;
  const advice =
    right === topics.length ? "There is nothing to revisit." : "The links lead to what is worth another look.";
  byId("test-score").textContent = `${right} of ${topics.length} right at the first try. ${advice}`;
}

function forgetTest() {
  test = { outcomes: {} };
  remember(TEST, test, "sessionStorage");
}
on("click", "[data-fresh]", forgetTest, true);

/** One tooltip for the page, since the lesson's own panel scrolls and would clip it. @param {HTMLElement} target */
function explain(target) {
  const term = target.closest("dfn[data-meaning]");
  document.getElementById("meaning")?.remove();
  if (!term) return;
  const textContent = term.getAttribute("data-meaning");
  const tip = Object.assign(document.createElement("div"), { id: "meaning", role: "tooltip", textContent });
  const place = term.getBoundingClientRect();
  Object.assign(tip.style, { left: `${Math.max(8, place.left - 40)}px`, top: `${place.bottom + 6}px` });
  document.body.append(tip);
}
on("mouseover", "*", explain);
on("focusin", "*", explain);
