// A student's progress through the lessons, kept in the browser, and the glossary's tooltips.
(function (mcts) {
  "use strict";

  const progress = () => mcts.recall("lessons") ?? {};

  mcts.afterPaint = function () {
    const { lesson, step, finished } = document.getElementById("page").dataset;
    if (lesson) {
      const done = finished === "true" || Boolean(progress()[lesson]?.done);
      mcts.remember("lessons", { ...progress(), [lesson]: { step: finished === "true" ? 0 : Number(step), done } });
    }
    for (const card of document.querySelectorAll("[data-lesson-name]")) {
      const { step: reached = 0, done = false } = progress()[card.dataset.lessonName] ?? {};
      card.dataset.action = JSON.stringify({ do: "lesson", name: card.dataset.lessonName, step: reached });
      card.dataset.progress = done ? "done" : reached ? "begun" : "";
      card.querySelector(".done").textContent = done ? "✓ done" : reached ? `at step ${reached + 1}` : "";
    }
  };

  // One tooltip for the page, since the lesson's own panel scrolls and would clip it.
  function explain(event) {
    const term = event.target.closest?.("dfn[data-meaning]");
    document.getElementById("meaning")?.remove();
    if (!term) return;
    const tip = Object.assign(document.createElement("div"), { id: "meaning", role: "tooltip", textContent: term.dataset.meaning });
    const place = term.getBoundingClientRect();
    Object.assign(tip.style, { left: `${Math.max(8, place.left - 40)}px`, top: `${place.bottom + 6}px` });
    document.body.append(tip);
  }
  for (const type of ["mouseover", "focusin"]) document.addEventListener(type, explain);
})(window.mcts);
