// Shows a frame with all that moves in it. The live page and the offline one share this.
import { all, on, page } from "../dom.js";
import { showRunningLine } from "./code.js";
import { setInMotion, stopMotion } from "./motion.js";
import { paint } from "./painter.js";
import { pointAt } from "./pointing.js";
import { showScene } from "./scene.js";

/** @param {Record<string, Part>} parts those that changed @param {(plot: Plot) => void} onNewPlot */
export function present(parts, onNewPlot) {
  const trees = Object.keys(parts).filter((id) => id === "tree" || id === "tree-b");
  if (trees.length) stopMotion();
  pointAt(null);
  paint(parts, onNewPlot);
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
