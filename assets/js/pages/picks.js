// Where a question takes several answers, a click on the picture ticks the matching box, and both show the tick.
import { all, on } from "../dom.js";

const boxes = () => /** @type {HTMLInputElement[]} */ (all("[data-answer] [type=checkbox]"));

/** Carries out a pick, which no server needs to hear of. @param {Action} action */
export function isPick(action) {
  if (action.do === "pick")
    boxes()
      .find((box) => box.value === action.value)
      ?.click();
  return action.do === "pick";
}

/** Plotly keeps a mark's index on its element, and its trace on the group around it. @param {any} mark */
const actionOf = (mark) =>
  mark.dataset.action
    ? JSON.parse(mark.dataset.action)
    : mark.closest(".trace").__data__[0].trace.customdata?.[mark.__data__.i];

export function showPicks() {
  const picked = boxes().flatMap((box) => (box.checked ? [box.value] : []));
  for (const mark of all(picked.length ? "[data-offered], #tree .trace .point" : ".picked")) {
    const action = picked.length && actionOf(mark);
    mark.classList.toggle("picked", action?.do === "pick" && picked.includes(action.value));
  }
}
on("change", "[data-answer]", showPicks);
