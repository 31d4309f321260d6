// Shows a frame with all that moves in it. The live page and the offline one share this.
import { all, on, page } from "../dom.js";
import { showRunningLine } from "./code.js";
import { setInMotion, stopMotion } from "./motion.js";
import { draw, paint } from "./painter.js";
import { pointAt } from "./pointing.js";
import { showScene } from "./scene.js";

/** @param {string} id */
const isTree = (id) => id === "tree" || id === "tree-b";

/**
 * @param {Record<string, Part>} parts those that changed @param {(plot: Plot) => void} onNewPlot
 * @param {(element: HTMLElement) => boolean} fits whether a figure is worth drawing, once the other parts are there
 */
export function present(parts, onNewPlot, fits = () => true) {
  if (Object.keys(parts).some(isTree)) stopMotion();
  pointAt(null);
  paint(parts);
  const trees = [];
  for (const [id, part] of Object.entries(parts)) {
    const element = document.getElementById(id);
    if (!element || !("figure" in part) || !fits(element)) continue;
    draw(element, part, onNewPlot);
    if (isTree(id)) trees.push(id);
  }
  showScene("scene" in parts);
  showRunningLine(Object.keys(parts));
  for (const id of trees) setInMotion(id);
}

/** Shrinks all others. A panel that is large already shrinks too. @param {Element | null} panel */
export function enlarge(panel) {
  for (const one of all(".enlargeable")) {
    const becomesLarge = one === panel && !one.classList.contains("enlarged");
    one.classList.toggle("enlarged", becomesLarge);
    one.querySelector(":scope > .enlarge")?.setAttribute("aria-pressed", String(becomesLarge));
  }
  page().toggleAttribute("data-enlarged", all(".enlarged").length > 0);
}
on("click", ".enlarge", (button) => enlarge(button.parentElement));
