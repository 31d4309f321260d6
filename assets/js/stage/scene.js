// Plays a scene that has a time axis. The server says where everything is when; this only looks it up.
import { all, byId, on } from "../dom.js";
import { pixelsOf, plotIn } from "./painter.js";

const PLAY_MS = 8000;
const ROUNDING_SLACK = 1e-6;
let time = 0;
let schedule = "";
/** The request for the next animation frame, while the scene plays. @type {number | null} */
let playing = null;
const scene = () => all("#scene [data-end]").at(0);

/** `isNew` is whether it was just painted. Another schedule starts at its most telling moment. @param {boolean} isNew */
export function showScene(isNew) {
  const tracks = all("#scene [data-track]").map(({ dataset }) => dataset.track);
  if (isNew && schedule !== String(tracks)) {
    schedule = String(tracks);
    time = Number(scene()?.dataset.opening);
    stopPlaying();
  }
  showTime(time);
}

/** @param {Point[]} knots @param {number} at */
function interpolate(knots, at) {
  const next = knots.findIndex(([when]) => when > at);
  if (next === 0) return knots[0][1];
  if (next === -1) return knots.at(-1)?.[1];
  const [from, level] = knots[next - 1];
  const [to, nextLevel] = knots[next];
  return level + ((nextLevel - level) * (at - from)) / (to - from);
}

/** @param {number} wanted */
function showTime(wanted) {
  const { end = "0", decimals = "0", stops = "[]" } = scene()?.dataset ?? {};
  // A long schedule is known at its stops only.
  const known = JSON.parse(stops).findLast((/** @type {number} */ stop) => stop <= wanted);
  time = Math.max(0, Math.min(known ?? wanted, Number(end)));
  for (const stack of all("#scene [data-ramp]")) {
    const left = interpolate(JSON.parse(stack.dataset.ramp ?? ""), time);
    stack.style.setProperty("--left", String(left));
  }
  const notes = moveAlongTracks();
  const hasTimeAxis = Number(end) > 0;
  showCursor(hasTimeAxis);
  if (hasTimeAxis) {
    showNotes(notes);
    showClock(Number(decimals));
  }
}

/** Puts each thing that moves, such as a crane, where it is now. Returns what there is to say about them. */
function moveAlongTracks() {
  const notes = [];
  for (const { dataset, style } of all("#scene [data-track]")) {
    /** @type {[since: number, what: [place: string, state: string, note: string]][]} */
    const track = JSON.parse(dataset.track ?? "");
    const [, latest] = track.findLast(([since]) => since <= time) ?? track[0];
    const [place, state, note] = latest;
    style.setProperty("--place", place);
    dataset.state = state;
    if (note) notes.push({ text: `${dataset.name} ${note}`, state });
  }
  return notes;
}

/** A fault is told alone. @param {{ text: string, state: string }[]} notes */
function showNotes(notes) {
  const faults = notes.filter(({ state }) => state === "squeezed");
  const told = faults.length ? faults : notes;
  const happening = all("#scene .happening")[0];
  happening.textContent = told.map(({ text }) => text).join(", ");
  happening.classList.toggle("alarm", faults.length > 0);
}

/** @param {number} decimals */
function showClock(decimals) {
  const unit = 10 ** decimals;
  const shown = Math.floor(time * unit + ROUNDING_SLACK) / unit;
  all("#scene output")[0].textContent = shown.toLocaleString("en", { maximumFractionDigits: decimals });
  byId("scene-time", HTMLInputElement).value = String(shown);
  byId("play-scene").setAttribute("aria-pressed", String(playing !== null));
}

/** @param {boolean} isShown */
function showCursor(isShown) {
  const plot = plotIn(byId("solution"));
  if (!plot) return;
  if (!isShown) return plot.querySelector(".cursor")?.remove();
  if (!plot.querySelector(".cursor")) plot.insertAdjacentHTML("beforeend", '<span class="cursor"></span>');
  const { margin } = plot.layout;
  const [across] = pixelsOf(plot, [time, 0]);
  all(".cursor", plot)[0].style.inset = `${margin.t}px auto ${margin.b}px ${margin.l + across}px`;
}

function stopPlaying() {
  if (playing !== null) cancelAnimationFrame(playing);
  playing = null;
}

/** @param {number} wanted */
function pauseAt(wanted) {
  stopPlaying();
  showTime(wanted);
}

function play() {
  const end = Number(scene()?.dataset.end);
  const opening = Number(scene()?.dataset.opening);
  // It goes on from where the user left it, but starts over from the end or from the moment that it opened at.
  const from = time < end && time !== opening ? time : 0;
  const started = performance.now();
  function advance() {
    const now = from + (end * (performance.now() - started)) / PLAY_MS;
    playing = now < end ? requestAnimationFrame(advance) : null;
    showTime(now);
  }
  advance();
}

/** @param {HTMLElement} chart @param {PointerEvent} event */
function dragCursor(chart, event) {
  const plot = plotIn(chart);
  if (!plot || !scene() || !event.buttons) return;
  const { left, width } = plot.getBoundingClientRect();
  const x = ((event.clientX - left) * plot.layout.width) / width - plot.layout.margin.l;
  const [pixelsPerUnit] = pixelsOf(plot, [1, 0]);
  pauseAt(x / pixelsPerUnit);
}

on("click", "#play-scene", () => {
  if (playing === null) play();
  else pauseAt(time);
});
on("input", "#scene-time", () => pauseAt(byId("scene-time", HTMLInputElement).valueAsNumber));
on("pointerdown", "#solution", dragCursor);
on("pointermove", "#solution", dragCursor);
