// Frames that came with the page instead of from a server. See mcts_viz/web/kit/packing.py.
import { all } from "../dom.js";
import { settleControls } from "../stage/painter.js";
import { present } from "../stage/stage.js";

/** @type {Record<string, Part>} */
let shown = {};

/** @param {string} packed @returns {Promise<any>} */
export function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const unzipped = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(unzipped).json();
}

/** @param {Record<string, Part[]>} parts @param {Numbered} frame */
export const partsOf = (parts, frame) =>
  Object.fromEntries(Object.entries(frame).map(([id, number]) => [id, parts[id][number]]));

/** @param {Record<string, Part>} frame @param {(plot: Plot) => void} onNewPlot */
export function showFrame(frame, onNewPlot) {
  const changed = Object.entries(frame).filter(([id, part]) => shown[id] !== part);
  present(Object.fromEntries(changed), onNewPlot);
  settleControls();
  shown = { ...shown, ...frame };
}

/** @param {() => void} show */
export function showAgainWhenResized(show) {
  const observer = new ResizeObserver(() => {
    shown = Object.fromEntries(Object.entries(shown).filter(([, part]) => !("figure" in part)));
    show();
  });
  for (const figure of all(".figure")) observer.observe(figure);
}
