// Pointing at a name, a node or a bar lights all that stand for the same thing. See `link` in views/style.py.
import { all, on } from "../dom.js";
import { sourceOf } from "./painter.js";

/** Two nodes are compared as nodes, since their cousins make the same choice. @param {string} one @param {string} other */
function isSame(one, other) {
  const [choice, node] = one.split("|");
  const [otherChoice, otherNode] = other.split("|");
  if (node && otherNode) return node === otherNode;
  return choice !== "" && choice === otherChoice;
}

/** @param {HTMLElement} mark */
function linkOf(mark) {
  if (mark.dataset.link !== undefined) return mark.dataset.link;
  const { trace, index } = sourceOf(mark);
  return trace.meta?.[index];
}

/** @type {string | null} */
let pointed = null;

/** @param {string | null} link */
export function pointAt(link) {
  if (link === pointed) return;
  pointed = link;
  for (const element of all(".pointed")) element.classList.remove("pointed");
  if (!link) return;
  for (const element of all("[data-link], .figure .trace :is(.point, .textpoint)")) {
    const own = linkOf(element);
    if (typeof own === "string" && isSame(link, own)) element.classList.add("pointed");
  }
}

/** @param {Plot} plot */
export function listenForPointing(plot) {
  plot.on("plotly_hover", ({ points: [{ data, pointIndex }] }) => {
    pointAt(typeof data.meta?.[pointIndex] === "string" ? data.meta[pointIndex] : null);
  });
  plot.on("plotly_unhover", () => pointAt(null));
}

for (const type of /** @type {const} */ (["mouseover", "focusin"])) {
  on(type, "*", (target) => {
    if (!target.closest(".plot")) pointAt(target.closest("[data-link]")?.getAttribute("data-link") ?? null);
  });
}

/** A mark's custom data is the action that a click on it sends. @param {Plot} plot @param {Send} send */
export function listenForClicks(plot, send) {
  listenForPointing(plot);
  plot.on("plotly_click", ({ points: [point] }) => {
    if (point.customdata?.do) send(point.customdata);
  });
  plot.on("plotly_hover", ({ points: [point] }) => plot.classList.toggle("clickable", Boolean(point.customdata?.do)));
  plot.on("plotly_unhover", () => plot.classList.remove("clickable"));
}
