// Where a question takes several answers, a click on the picture ticks the matching box, and both show the tick.
import { all, on } from "../dom.js";
import { sourceOf } from "../stage/painter.js";

const boxes = () => /** @type {HTMLInputElement[]} */ (all("[data-answer] [type=checkbox]"));

/** Carries out a pick, which no server needs to hear of. @param {Action} action */
export function pick(action) {
  const box = boxes().find((box) => box.value === action.value);
  box?.click();
}

/** What a click on it sends. @param {HTMLElement} mark */
function actionOf(mark) {
  if (mark.dataset.action) return JSON.parse(mark.dataset.action);
  const { trace, index } = sourceOf(mark);
  return trace.customdata?.[index];
}

export function showPicks() {
  const ticked = boxes().filter((box) => box.checked);
  const picked = ticked.map((box) => box.value);
  if (!picked.length) {
    // This is so at nearly every step, which should not pay for a look at each mark.
    for (const mark of all(".picked")) mark.classList.remove("picked");
    return;
  }
  for (const mark of all("[data-offered], #tree .trace .point")) {
    const action = actionOf(mark);
    mark.classList.toggle("picked", action?.do === "pick" && picked.includes(action.value));
  }
}
on("change", "[data-answer]", showPicks);
