// Motion in the tree. The figure is always drawn in its final state first, so motion can be dropped at any moment.
import { all, byId } from "../dom.js";
import { pixelsOf, plotIn } from "./painter.js";

// Meanwhile the next frame is drawn ahead, which would make motion stutter.
const HOLD_MS = 120;
const GLIDE_MS = 260;
const TRAVEL_MS = 650;
const GROW_MS = TRAVEL_MS / 1.5;
const REVEAL_MS = 120;
const VANISH_MS = 60;
// In pixels, how far from a node's centre the marks that belong to it can be.
const REACH = { aside: 0.6, above: 31, below: 9 };
const NO_SHIFT = [0, 0];
// Plotly's marks have no names, so the rollout is known by its dashes.
const ROLLOUT_LINE = '[style*="5px, 4px"]';
const calm = matchMedia("(prefers-reduced-motion: reduce)");

/** @typedef {{ at: Point, isClosed: boolean }} Place */
/** `shift` leads from where a node is to where it was. @typedef {{ at: Point, shift: number[], hasClosed: boolean }} Change */
/** What each tree showed last. @type {Map<string, { step: string, scale: string, places: Map<string, Place> }>} */
const shown = new Map();
/** @type {Animation[]} */
let running = [];

export function stopMotion() {
  for (const animation of running) animation.cancel();
  for (const extra of all(".moving")) extra.remove();
  running = [];
}

/** @param {Element} element @param {Keyframe[]} frames @param {KeyframeAnimationOptions} timing */
function animate(element, frames, timing) {
  const animation = element.animate(frames, {
    fill: "backwards",
    easing: "ease-out",
    ...timing,
    delay: HOLD_MS + (timing.delay ?? 0),
  });
  running.push(animation);
  return animation;
}

/** @param {string} id of a tree that has just been drawn */
export function setInMotion(id) {
  const plot = plotIn(byId(id));
  if (!plot || calm.matches) return;
  /** @type {Choreography} */
  const script = plot.layout.meta;
  const scale = scaleOf(plot);
  /** @type {Map<string, Place>} */
  const places = new Map();
  for (const [name, [x, y, isClosed]] of Object.entries(script.places)) {
    places.set(name, { at: pixelsOf(plot, [x, y]), isClosed: Boolean(isClosed) });
  }
  const before = shown.get(id);
  shown.set(id, { step: script.step, scale, places });
  // After a zoom or a jump there is nothing to follow with the eye.
  if (before?.scale !== scale) return;
  if (Math.abs(iterationOf(before.step) - iterationOf(script.step)) > 1) return;

  const changes = changesBetween(before.places, places);
  const glides = CSS.supports("d", "none") && changes.some(hasMoved);
  if (glides) glide(plot, changes);
  if (changes.some((change) => change.hasClosed)) fadeClosed(plot, changes);
  if (before.step === script.step || !script.route.length) return;
  if (script.phase === "expansion") grow(plot, pixelsOf(plot, script.route[0]));
  else travel(plot, script, glides ? GLIDE_MS / 2 : 0);
}

/** A step's name begins with it. @param {string} step */
const iterationOf = (step) => parseInt(step, 10);

/** The same for two figures that have the same part of the tree in view, at the same height. @param {Plot} plot */
function scaleOf(plot) {
  const [, rootHeight] = pixelsOf(plot, [0, 0]);
  const [, childHeight] = pixelsOf(plot, [0, 1]);
  return JSON.stringify([rootHeight, childHeight, plot.layout.xaxis.range]);
}

/** Where Plotly has put a mark or a text. @param {Element} element @returns {Point} */
function placeOf(element) {
  const text = element.querySelector("text");
  if (text) return [Number(text.getAttribute("x")), Number(text.getAttribute("y"))];
  const [x, y] = element.getAttribute("transform")?.match(/-?[\d.]+/g) ?? [];
  return [Number(x), Number(y)];
}

/** @param {Plot} plot */
const marksIn = (plot) => all(".scatterlayer .point, .scatterlayer .textpoint", plot);
/** @param {number[]} one @param {number[]} other */
const apart = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
/** @param {Plot} plot @param {number[]} at */
const marksAt = (plot, at) => marksIn(plot).filter((mark) => apart(placeOf(mark), at) < 1);
/** @param {Change} change */
const hasMoved = ({ shift }) => Math.hypot(...shift) > 1;

/** @param {Map<string, Place>} before @param {Map<string, Place>} now */
function changesBetween(before, now) {
  /** @type {Map<string, Change>} */
  const changes = new Map();
  for (const [name, { at, isClosed }] of now) {
    const old = before.get(name);
    // A node that is new to the picture comes along with its parent.
    const parentName = name.slice(0, name.lastIndexOf("/"));
    const inherited = changes.get(parentName)?.shift ?? NO_SHIFT;
    const shift = old ? [old.at[0] - at[0], old.at[1] - at[1]] : inherited;
    changes.set(name, { at, shift, hasClosed: isClosed && !old?.isClosed });
  }
  return [...changes.values()];
}

/**
 * That of the node which this point belongs to. Whatever belongs to a node is drawn straight above or below it.
 * @param {Change[]} changes @param {number[]} point
 */
function changeAt(changes, point) {
  const [x, y] = point;
  const inLine = changes.filter(({ at }) => Math.abs(at[0] - x) < REACH.aside);
  const owner = inLine.find(({ at }) => y > at[1] - REACH.above && y < at[1] + REACH.below);
  return owner ?? inLine.find(({ at }) => apart(at, point) < REACH.above);
}

/** Nodes glide from where they were, with their edges and labels. @param {Plot} plot @param {Change[]} changes */
function glide(plot, changes) {
  for (const mark of marksIn(plot)) {
    const change = changeAt(changes, placeOf(mark));
    if (!change || !hasMoved(change)) continue;
    const [across, down] = change.shift;
    animate(mark, [{ translate: `${across}px ${down}px`, offset: 0 }], { duration: GLIDE_MS });
  }
  for (const line of all(".scatterlayer .js-line", plot)) {
    const path = line.getAttribute("d") ?? "";
    const old = path.replace(/(-?[\d.]+),(-?[\d.]+)/g, (_, x, y) => {
      const [across, down] = changeAt(changes, [Number(x), Number(y)])?.shift ?? NO_SHIFT;
      return `${Number(x) + across},${Number(y) + down}`;
    });
    if (old !== path) animate(line, [{ d: `path("${old}")` }, { d: `path("${path}")` }], { duration: GLIDE_MS });
  }
}

/** A node that has just closed turns pale, while the sign on it appears. @param {Plot} plot @param {Change[]} changes */
function fadeClosed(plot, changes) {
  for (const mark of marksIn(plot)) {
    const opacity = Number(mark.style.opacity);
    if (!opacity || !changeAt(changes, placeOf(mark))?.hasClosed) continue;
    const isPale = opacity < 1;
    animate(mark, [{ opacity: isPale ? 1 : 0, offset: 0 }], { duration: TRAVEL_MS });
  }
}

/** Something that is on the tree only while it moves. @param {Plot} plot @param {string} kind */
function addExtra(plot, kind) {
  const extra = document.createElement("span");
  extra.className = `moving ${kind}`;
  extra.ariaHidden = "true";
  extra.style.left = `${plot.layout.margin.l}px`;
  extra.style.top = `${plot.layout.margin.t}px`;
  return plot.appendChild(extra);
}

/** A new node swells, and its text appears. @param {Plot} plot @param {Point} at */
function grow(plot, at) {
  const there = `translate(${at[0]}px, ${at[1]}px)`;
  const swell = [{ transform: `${there} scale(0.3)` }, { transform: `${there} scale(1)` }];
  const appear = [{ opacity: 0 }, { opacity: 1 }];
  const overshoot = "cubic-bezier(0.3, 1.6, 0.6, 1)";
  for (const mark of marksAt(plot, at)) {
    animate(mark, mark.matches(".point") ? swell : appear, { duration: GROW_MS, easing: overshoot });
  }
}

/**
 * A marker goes along the phase's route, and what the phase has added shows as the marker passes it.
 * @param {Plot} plot @param {Choreography} script @param {number} delay
 */
function travel(plot, script, delay) {
  const route = script.route.map((point) => pixelsOf(plot, point));
  // The marker's height changes evenly, so the time at which it passes anything is known from that thing's height.
  const [, start] = route[0];
  const [, end] = route[route.length - 1];
  if (start === end) return;
  const share = (/** @type {number} */ y) => Math.min(1, Math.max(0, (y - start) / (end - start)));
  const passes = (/** @type {number} */ y) => delay + TRAVEL_MS * share(y);
  const timing = { delay, duration: TRAVEL_MS, easing: "linear" };

  const marker = addExtra(plot, "marker");
  marker.style.background = script.colour;
  const frames = [];
  let reached = 0;
  for (const [x, y] of route) {
    reached = Math.max(reached, share(y));
    frames.push({ translate: `${x}px ${y}px`, offset: reached });
  }
  animate(marker, frames, timing).onfinish = () => marker.remove();

  for (const note of all(".y2tick text", plot)) {
    const [, y] = placeOf(note);
    reveal(note, passes(y - plot.layout.margin.t));
  }
  if (script.phase === "simulation") {
    const rollout = all(".scatterlayer .trace", plot).find((trace) => trace.querySelector(ROLLOUT_LINE));
    if (rollout) animate(rollout, [{ clipPath: "inset(0 -9px 100%)" }, { clipPath: "inset(0 -9px 0)" }], timing);
    for (const result of all(".annotation", plot)) reveal(result, passes(end));
  }
  for (const [x, y, oldText] of script.counted) {
    const at = pixelsOf(plot, [x, y]);
    changeNumber(plot, at, oldText, passes(at[1]));
  }
}

/** @param {Element} element @param {number} delay */
function reveal(element, delay) {
  animate(element, [{ opacity: 0, offset: 0 }], { delay, duration: REVEAL_MS });
}

/**
 * The figure has a node's new number already, so the old one stands in for it until the delay is over.
 * @param {Plot} plot @param {Point} at @param {string} oldText @param {number} delay
 */
function changeNumber(plot, at, oldText, delay) {
  const number = marksAt(plot, at).find((mark) => mark.matches(".textpoint"));
  if (!number) return;
  reveal(number, delay);
  const { fill, fontSize } = all("text", number)[0].style;
  const old = addExtra(plot, "number");
  old.textContent = oldText;
  Object.assign(old.style, { translate: `${at[0]}px ${at[1]}px`, color: fill, fontSize });
  const vanishing = animate(old, [{ opacity: 1 }, { opacity: 0 }], { delay, duration: VANISH_MS, fill: "both" });
  vanishing.onfinish = () => old.remove();
}
