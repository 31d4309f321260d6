// Runs a study from the browser: asks the server for one slice of runs after another, and keeps the rows.
(function (mcts) {
  "use strict";

  // In the order of the callback's states, in study_page.py.
  const FIELDS = ["instances", "variants", "policies", "widths", "budgets", "seeds", "baselines"];
  const PATIENCE_MS = 3000;

  let job = null;
  let watchdog = null;
  const set = (id, properties) => dash_clientside.set_props(id, properties);

  // A slice that goes unanswered is asked for again, with more patience each time.
  function ask(attempt = 0) {
    set("study-request", { data: { job: job.id, form: job.form, done: job.done, attempt } });
    clearTimeout(watchdog);
    watchdog = setTimeout(() => ask(attempt + 1), PATIENCE_MS * Math.min(2 ** attempt, 8));
  }

  function setRunning(running, status, isAlarm = false) {
    set("study-run", { disabled: running });
    set("study-cancel", { disabled: !running });
    set("study-status", { children: status, className: isAlarm ? "alarm-box" : "" });
  }

  function finish(status, isAlarm) {
    clearTimeout(watchdog);
    if (job.done) set("study-finished", { data: { form: job.form, rows: job.rows } });
    job = null;
    setRunning(false, status, isAlarm);
  }

  mcts.startStudy = function () {
    mcts.link = location.hash.slice(1);
    for (const tab of document.querySelectorAll("nav a")) tab.hash = mcts.link;
    set("study-theme", { data: document.documentElement.dataset.theme });
  };

  window.dash_clientside.study = {
    async start(clicks, ...values) {
      const form = Object.fromEntries(FIELDS.map((name, index) => [name, values[index]]));
      setRunning(true, "Starting…");
      set("study-progress", { value: "0" });
      form.current = form.instances?.includes("current") ? await mcts.current() : null;
      job = { id: Date.now(), form, rows: "", done: 0 };
      ask();
    },

    cancel() {
      if (job) finish(`Cancelled after ${job.done.toLocaleString("en")} runs.`);
    },

    receive(reply) {
      if (reply?.job !== job?.id || reply.from !== job.done) return;
      if (reply.message) return finish(reply.message, true);
      job.rows += reply.rows;
      job.done += reply.count;
      const [done, total] = [job.done, reply.total].map((count) => count.toLocaleString("en"));
      set("study-progress", { value: String(job.done), max: String(reply.total) });
      if (job.done >= reply.total) return finish(`Done: ${total} runs.`);
      setRunning(true, `${done} of ${total} runs`);
      ask();
    },

    showTable: (html) => mcts.paint({ "study-table": { html } }),

    open(link) {
      if (link) location.href = `${document.getElementById("page").dataset.home}#${link}`;
    },
  };
})(window.mcts);
