// Puts a frame's parts on the page. A part is a figure, HTML, text or attributes for one element.
import { all } from "../dom.js";

const PLOT_CONFIG = { displayModeBar: false, doubleClick: false, showTips: false };
const SMALLEST_PIXELS = 50;

/** All but the figures. It comes first, since it can change the room that they have. @param {Record<string, Part>} parts */
export function paint(parts) {
  for (const [id, part] of Object.entries(parts)) {
    const element = document.getElementById(id);
    if (!element || "figure" in part) continue;
    if ("html" in part) fill(element, part.html);
    else if ("text" in part) element.textContent = part.text;
    else for (const [name, value] of Object.entries(part.attributes)) element.setAttribute(name, value);
  }
}

/** @param {HTMLElement} element */
export const plotIn = (element) => /** @type {Plot | null} */ (element.querySelector(".plot"));

/** Plotly keeps a mark's index on its element, and its trace on the group around it. @param {any} mark */
export function sourceOf(mark) {
  return { trace: mark.closest(".trace").__data__[0].trace, index: mark.__data__.i };
}

/**
 * The size at which a figure is laid out. When presenting, the styles then magnify it to fill its element.
 * @param {HTMLElement} element @returns {Point}
 */
export function roomIn(element) {
  const factor = Number(getComputedStyle(element).getPropertyValue("--magnify")) || 1;
  return [Math.floor(element.clientWidth / factor), Math.floor(element.clientHeight / factor)];
}

/** From a figure's own coordinates to pixels within its axes. @param {Plot} plot @param {number[]} point @returns {Point} */
export function pixelsOf({ layout: { width, height, margin, xaxis, yaxis } }, [x, y]) {
  const across = (x - xaxis.range[0]) / (xaxis.range[1] - xaxis.range[0]);
  const down = (y - yaxis.range[1]) / (yaxis.range[0] - yaxis.range[1]);
  return [across * (width - margin.l - margin.r), down * (height - margin.t - margin.b)];
}

/** @typedef {{ figure: Figure, checksum?: number }} FigurePart */
/** For each figure, a second plot outside the page. @type {Map<string, Plot>} */
const spares = new Map();
/** What is drawn on each plot, and for which surroundings. @type {WeakMap<Plot, { part: FigurePart, around: string }>} */
const drawings = new WeakMap();

/** What a plot depends on beside its figure. @param {HTMLElement} element */
function surroundings(element) {
  const [width, height] = roomIn(element).map((length) => Math.max(length, SMALLEST_PIXELS));
  return {
    width,
    height,
    scrolls: !element.closest(".enlarged") && document.documentElement.scrollHeight > innerHeight,
  };
}

function newPlot() {
  const plot = document.createElement("div");
  plot.className = "plot";
  return /** @type {Plot} */ (/** @type {unknown} */ (plot));
}

/**
 * Draws on a plot that was `used` before, or else on a new one. That goes into the element only if it has none yet.
 * @param {Plot | null | undefined} used @param {HTMLElement} element @param {FigurePart} part
 * @param {(plot: Plot) => void} [onNewPlot]
 */
function plotted(used, element, part, onNewPlot) {
  const plot = used ?? newPlot();
  if (!used && !plotIn(element)) element.replaceChildren(plot);
  // Plotly changes what it is given, and frames are shown more than once.
  const { data, layout } = structuredClone(part.figure);
  const { scrolls, ...size } = surroundings(element);
  // A finger or a wheel scrolls the page if that can scroll, and the figure only once it is enlarged.
  if (scrolls && matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
  const scrollZoom = layout.dragmode === "pan" && !scrolls;
  Plotly.react(plot, data, { ...layout, ...size }, { ...PLOT_CONFIG, scrollZoom });
  drawings.set(plot, { part, around: JSON.stringify(surroundings(element)) });
  if (!used) onNewPlot?.(plot);
  return plot;
}

/** Offline, parts have no checksum, but they are never copied. @param {FigurePart} one @param {FigurePart} other */
const areSame = (one, other) => (one.checksum === undefined ? one === other : one.checksum === other.checksum);

/** Whether drawing it would change nothing. @param {Plot} plot @param {HTMLElement} element @param {FigurePart} part */
function holds(plot, element, part) {
  const drawn = drawings.get(plot);
  if (!drawn) return false;
  return areSame(drawn.part, part) && drawn.around === JSON.stringify(surroundings(element));
}

/** @param {HTMLElement} element @param {FigurePart} part @param {(plot: Plot) => void} [onNewPlot] */
export function draw(element, part, onNewPlot) {
  // A hidden figure is drawn when it gets a size, since that changes what the page asks for.
  if (!element.clientWidth) return;
  const shown = plotIn(element);
  if (shown && holds(shown, element, part)) return;
  const spare = spares.get(element.id);
  if (shown && spare && holds(spare, element, part)) {
    Plotly.Fx.unhover(shown);
    shown.replaceWith(spare);
    drawings.delete(shown); // the user may have zoomed it
    spares.set(element.id, shown);
  } else {
    plotted(shown, element, part, onNewPlot);
  }
}

/**
 * Plotly takes most of a step's time, so the likely next figures are drawn before they are needed.
 * @param {Record<string, Sent>} parts @param {(plot: Plot) => void} onNewPlot
 */
export function drawAhead(parts, onNewPlot) {
  for (const [id, part] of Object.entries(parts)) {
    const element = document.getElementById(id);
    if (!element?.clientWidth || !plotIn(element) || !("figure" in part)) continue;
    // Only our own figures are known to draw well outside the page.
    if (part.figure.layout.meta?.isUsers) continue;
    const spare = spares.get(id);
    if (spare && holds(spare, element, part)) continue;
    spares.set(id, plotted(spare, element, part, onNewPlot));
  }
}

/** @param {HTMLElement} element @param {string} html */
function fill(element, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  morphChildren(element, template.content);
}

/** A node is patched only into one with the same tag and key. @param {Node} node */
function identity(node) {
  const key = node instanceof HTMLElement ? node.dataset.key : undefined;
  return `${node.nodeName} ${key}`;
}

/**
 * Patches in place rather than replacing, so that focus, scrolling and a click under way survive.
 * @param {Element} target @param {Node} source
 */
function morphChildren(target, source) {
  const wanted = [...source.childNodes];
  wanted.forEach((node, index) => {
    const current = target.childNodes[index];
    if (!current) target.append(node);
    else if (identity(current) !== identity(node)) current.replaceWith(node);
    else if (current instanceof Element && node instanceof Element) morph(current, node);
    else if (current.nodeValue !== node.nodeValue) current.nodeValue = node.nodeValue;
  });
  for (const extra of [...target.childNodes].slice(wanted.length)) extra.remove();
}

/** @param {Element} target @param {Element} source */
function morph(target, source) {
  for (const { name } of [...target.attributes]) {
    // Whether a menu is open is up to the user.
    if (!source.hasAttribute(name) && name !== "open") target.removeAttribute(name);
  }
  for (const { name, value } of source.attributes) {
    if (target.getAttribute(name) !== value) target.setAttribute(name, value);
  }
  morphChildren(target, source);
}

/** Makes every control show what the latest frame says, unless the user is typing in it. */
export function settleControls() {
  for (const control of all("[data-change]")) {
    if (control === document.activeElement && "typing" in control.dataset) continue;
    if (control instanceof HTMLSelectElement) {
      control.value = [...control.options].find((option) => option.defaultSelected)?.value ?? "";
    } else if (control instanceof HTMLInputElement) {
      control.checked = control.defaultChecked;
      if (control.type !== "checkbox" && control.value !== control.defaultValue) control.value = control.defaultValue;
    }
  }
}
