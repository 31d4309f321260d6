// The live page. Its view is the link in the address, and its actions queue behind one request at a time.
import { readAddress, showInAddress, writeAddress } from "./address.js";
import { FramesAhead } from "./ahead.js";
import { all, byId, page, say, showProgress } from "./dom.js";
import { noteLessonProgress } from "./pages/lessons.js";
import { pick, showPicks } from "./pages/picks.js";
import { ActionQueue } from "./queue.js";
import { post, postOnce } from "./server.js";
import { drawAhead, roomIn, settleControls } from "./stage/painter.js";
import { listenForClicks } from "./stage/pointing.js";
import { present } from "./stage/stage.js";
import { continuePlaying, pause, startTransport } from "./transport.js";

const RESIZE_END_MS = 60;

export let link = location.hash.slice(1);

const queue = new ActionQueue();
const ahead = new FramesAhead(fetchAhead, ({ parts }) => drawAhead(unlikeShown(parts), listenTo));
/** The parts on screen. @type {Record<string, Sent>} */
let shown = {};
/** The sizes that the figures on screen were drawn for, as JSON. */
let drawnAt = "";
let isExchanging = false;
/** The screen needs a new frame, even if no action waits. */
let isStale = false;
/** The user has pressed Stop, and the next report of progress says where. */
let isStopping = false;
/** The address holds a link that cannot be shown, which the user may want to mend. */
let keepsAddress = false;
/** Set while the request under way is only for a longer timeline. @type {AbortController | null} */
let survey = null;
/** Aborted when the user goes to another address, which calls off all that was asked for this one. */
let visit = new AbortController();

/** @type {Send} */
export function send(action, how) {
  say("");
  if (action.do === "pick") return pick(action);
  keepsAddress = false;
  queue.add(action, how);
  refresh();
}

/** After a change of theme or size. */
export function redraw() {
  ahead.forget();
  shown = Object.fromEntries(Object.entries(shown).filter(([, part]) => !("figure" in part)));
  refresh();
}

function refresh() {
  isStale = true;
  page().dataset.busy = "true";
  survey?.abort(); // the timeline can wait; the user should not
  if (!isExchanging) exchangeUntilSettled();
}

const sizes = () => Object.fromEntries(all(".figure").map((one) => [one.id, roomIn(one)]));
const isSettled = () => !isStale && !queue.entries.length;

async function exchangeUntilSettled() {
  let timelineGrows = false;
  isExchanging = true;
  try {
    while (!isSettled() || timelineGrows) {
      survey = isSettled() ? new AbortController() : null;
      isStale = false;
      timelineGrows = await exchange();
      if (!survey && isSettled()) {
        page().dataset.busy = "false";
        continuePlaying();
      }
    }
  } finally {
    isExchanging = false;
  }
}

/** @param {Frame} from @param {Action[]} actions */
function requestFor({ link, parts }, actions) {
  const have = Object.fromEntries(Object.entries(parts).map(([id, part]) => [id, part.checksum]));
  const { theme } = document.documentElement.dataset;
  return { page: page().dataset.page, link, actions, theme, sizes: sizes(), have };
}

/** @param {Frame} from @param {Action} action */
async function fetchAhead(from, action) {
  try {
    const response = await postOnce("frame", requestFor(from, [action]), visit.signal);
    const reply = await response.json();
    if (!reply.link || reply.pending || reply.message) return null;
    return { ...reply, parts: { ...from.parts, ...reply.parts } };
  } catch {
    return null;
  }
}

/** One request and its reply. Says whether the timeline will grow. */
async function exchange() {
  const { signal } = visit;
  const batch = queue.nextBatch();
  const slow = batch.find((entry) => entry.slow)?.slow;
  const showsProgress = byId("progress").className !== "";
  if (slow && !showsProgress) showProgress(slow);
  const actions = batch.map((entry) => entry.action);
  const request = { ...requestFor({ link, parts: shown }, actions), survey: Boolean(survey) };
  const fetched = actions.length ? await ahead.take(link, actions) : null;
  // The timeline on screen may have grown since.
  if (fetched?.surveying) delete fetched.parts.timeline;
  /** @type {(Reply & Replies["frame"]) | null} */
  const reply = fetched ?? (await post("frame", request, survey?.signal ?? signal));
  if (!reply || signal.aborted) return false;
  const onward = queue.settle(reply).find((entry) => entry.then);
  if (reply.message) {
    say(reply.message);
    pause();
  }
  // Show the opening view, but leave the address as it came until the user moves on.
  if (reply.broken && link) {
    link = "";
    keepsAddress = true;
    isStale = true;
  }
  link = reply.link ?? link;
  if (onward && !reply.message) {
    showInAddress(link, false);
    writeAddress();
    location.href = `${page().dataset.home}${onward.then}#${link}`;
  }
  if (reply.pending) keepWaiting(reply.pending);
  else show(reply.parts ?? {}, Boolean(reply.link), request.sizes);
  // Painting may have opened or closed a panel.
  if (JSON.stringify(sizes()) !== JSON.stringify(request.sizes)) redraw();
  else if (!survey && isSettled() && "tree" in shown) ahead.lookFrom({ link, parts: shown });
  return Boolean(reply.surveying);
}

/** @param {Record<string, Sent>} parts */
function unlikeShown(parts) {
  return Object.fromEntries(Object.entries(parts).filter(([id, part]) => shown[id]?.checksum !== part.checksum));
}

/** @param {Record<string, Sent>} parts @param {boolean} hasActed @param {Record<string, Point>} askedSizes */
function show(parts, hasActed, askedSizes) {
  isStopping = false;
  showProgress("");
  const { subject } = page().dataset;
  const changed = unlikeShown(parts);
  shown = { ...shown, ...parts };
  // A figure whose room has changed is asked for again, so drawing it now would only delay the right one.
  let lacksFigure = false;
  present(changed, listenTo, (figure) => {
    const fits = String(roomIn(figure)) === String(askedSizes[figure.id]);
    if (!fits) lacksFigure = true;
    return fits;
  });
  drawnAt = JSON.stringify(sizes());
  // While actions wait, what the user did to a control is newer than the frame.
  if (!queue.entries.length) settleControls();
  showPicks();
  noteLessonProgress();
  const isNewSubject = hasActed && subject !== page().dataset.subject;
  if (!keepsAddress) showInAddress(link, isNewSubject);
  if (lacksFigure) redraw();
}

/** @param {Progress} progress */
function keepWaiting(progress) {
  const { reached, wanted, ahead, note } = progress;
  if (isStopping) queue.stopAt(progress);
  isStopping = false;
  isStale = true;
  const done = reached.toLocaleString("en");
  const total = wanted.toLocaleString("en");
  if (note) showProgress(note, { canStop: true });
  else if (ahead) showProgress(`The server is busy: ${ahead} ahead of you`, { canStop: true });
  else if (wanted) showProgress(`Running: iteration ${done} of ${total}`, { share: reached / wanted, canStop: true });
  else showProgress(queue.entries[0]?.slow || "Working…", { canStop: true });
}

/** @param {Plot} plot */
function listenTo(plot) {
  listenForClicks(plot, send);
  plot.on("plotly_relayout", () => {
    if (!plot.closest("[id^=tree]")) return;
    const [left, right] = plot.layout.xaxis.range;
    const [bottom, top] = plot.layout.yaxis.range;
    const ranges = [left, right, top, bottom].map((edge) => Number(edge.toFixed(4)));
    send({ do: "zoom", ranges }, { replaceLast: true });
  });
}

function followAddress() {
  visit.abort();
  visit = new AbortController();
  queue.clear();
  ahead.forget();
  pause();
  isStopping = false;
  keepsAddress = false;
  link = readAddress();
  say("");
  refresh();
}

function redrawIfResized() {
  if (drawnAt && drawnAt !== JSON.stringify(sizes())) redraw();
}

function watchSizes() {
  let timer = 0;
  const observer = new ResizeObserver(() => {
    clearTimeout(timer);
    timer = setTimeout(redrawIfResized, RESIZE_END_MS);
  });
  for (const figure of all(".figure")) observer.observe(figure);
}

export function startClient() {
  startTransport(send);
  byId("stop").onclick = () => {
    isStopping = true;
  };
  window.addEventListener("hashchange", followAddress);
  watchSizes();
  followAddress();
}
