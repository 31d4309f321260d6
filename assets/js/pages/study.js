// Runs a study from the browser: asks the server for one slice of runs after another, and keeps the rows.
import { carryToOtherPages } from "../address.js";
import { link } from "../client.js";
import { page } from "../dom.js";
import { withInstance } from "../server.js";
import { paint } from "../stage/painter.js";
import { recall, remember } from "../storage.js";

const KEPT = "study-finished";
const PATIENCE_MS = 3000;
const MOST_PATIENCE_MS = 8 * PATIENCE_MS;
const PHONE_PIXELS = 700;
const NO_INSTANCE = "This browser does not hold that large instance. Open its file in Explore first.";
const NOT_KEPT = " This browser cannot keep the results: download them before you leave the page.";

/** @typedef {{ id: number, study: Study, done: number }} Job */
/** @type {Job | null} */
let running = null;
let watchdog = 0;
/** @param {string} name @param {object} properties */
const set = (name, properties) => dash_clientside.set_props(`study-${name}`, properties);
const theme = () => String(document.documentElement.dataset.theme);

/** A slice that goes unanswered is asked for again, with more patience each time. @param {Job} job */
function ask(job, attempt = 0, current = job.study.form.current) {
  const form = { ...job.study.form, current };
  set("request", { data: { job: job.id, form, done: job.done, attempt, sent: Date.now() } });
  clearTimeout(watchdog);
  const patience = Math.min(PATIENCE_MS * 2 ** attempt, MOST_PATIENCE_MS);
  watchdog = setTimeout(() => ask(job, attempt + 1, current), patience);
}

/** A large instance travels only when it must, and never into session storage, which is small. @param {Job} job */
async function askWithInstance(job) {
  const current = await withInstance(link);
  if (job !== running) return;
  if (current.text) ask(job, 0, current);
  else finish(job, NO_INSTANCE, { isAlarm: true });
}

/** @param {string} status */
function showStatus(status, { isAlarm = false } = {}) {
  set("run", { disabled: Boolean(running) });
  set("cancel", { disabled: !running });
  set("status", { children: status, className: isAlarm ? "alarm-box" : "" });
}

/** @param {Study} study */
async function show({ form, rows }) {
  const current = form.current ? await withInstance(form.current.link) : null;
  set("finished", { data: { form: { ...form, current }, rows } });
}

/** The results are kept, to outlast a look at one run in Explore. @param {Job} job @param {string} status */
function finish({ study, done }, status, { isAlarm = false } = {}) {
  clearTimeout(watchdog);
  running = null;
  let caveat = "";
  if (done > 0) {
    show(study);
    const isKept = remember(KEPT, study, "sessionStorage");
    if (!isKept) caveat = NOT_KEPT;
  }
  showStatus(status + caveat, { isAlarm });
}

/** On a phone, a legend beside the chart would leave it no room. @param {Figure} figure */
function fitted({ data, layout }) {
  const below = innerWidth < PHONE_PIXELS ? { orientation: "h", x: 0, y: -0.18, yanchor: "top", maxheight: 0.33 } : {};
  return { data, layout: { ...layout, legend: { ...layout.legend, ...below } } };
}

export const showStudyTheme = () => set("theme", { data: theme() });

export function startStudy() {
  carryToOtherPages(link);
  const kept = recall(KEPT, "sessionStorage");
  if (kept) show(kept);
}

export const studyCallbacks = {
  start() {
    /** @type {{ id: string, value?: string | string[] }[]} */
    const controls = dash_clientside.callback_context.states_list;
    const form = Object.fromEntries(controls.map(({ id, value = null }) => [id.replace("study-", ""), value]));
    const current = form.instances?.includes("current") ? { link } : null;
    running = { id: Date.now(), study: { form: { ...form, current }, rows: "" }, done: 0 };
    showStatus("Starting…");
    set("progress", { value: "0" });
    ask(running);
  },

  cancel() {
    if (running) finish(running, `Cancelled after ${running.done.toLocaleString("en")} runs.`);
  },

  /** @param {Slice | null} reply */
  receive(reply) {
    const job = running;
    if (!job || reply?.job !== job.id || reply.from !== job.done) return;
    if (reply.missing) {
      askWithInstance(job);
      return;
    }
    if (reply.message) return finish(job, reply.message, { isAlarm: true });
    job.study.rows += reply.rows;
    job.done += reply.count;
    const done = job.done.toLocaleString("en");
    const total = reply.total.toLocaleString("en");
    set("progress", { value: String(job.done), max: String(reply.total) });
    if (job.done >= reply.total) return finish(job, `Done: ${total} runs.`);
    showStatus(reply.note ? `${done} of ${total} runs. ${reply.note}` : `${done} of ${total} runs`);
    ask(job);
  },

  /** @param {string} html */
  showTable: (html) => paint({ "study-table": { html } }),

  /** @param {Record<string, Figure[]> | null} figures by theme */
  showFigures: (figures) => figures?.[theme()].map(fitted) ?? dash_clientside.no_update,

  /** @param {string | null} run */
  open(run) {
    if (run) location.href = `${page().dataset.home}#${run}`;
  },
};
