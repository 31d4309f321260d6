// Stands in for the server in an exported page: every position's frame is in the file.
(function (mcts) {
  "use strict";

  const { frames, parts } = JSON.parse(document.getElementById("data").textContent);
  let position = 0;
  let shown = {};

  const MOVES = {
    phase: () => position + 1,
    back: () => position - 1,
    iteration: ({ count = 1 }) => 4 * ((count > 0 ? Math.floor : Math.ceil)(position / 4) + count),
    jump: ({ value }) => 4 * Number(value),
    goto: (action) => action.position,
    reset: () => 0,
    end: () => Infinity,
  };

  function show() {
    const changed = Object.entries(frames[position]).filter(([id, part]) => shown[id] !== part);
    mcts.paint(Object.fromEntries(changed.map(([id, part]) => [id, structuredClone(parts[part])])));
    mcts.settleControls();
    shown = frames[position];
  }

  mcts.send = function (action) {
    if (!MOVES[action.do]) return;
    position = Math.max(0, Math.min(MOVES[action.do](action), frames.length - 1));
    show();
    mcts.continuePlaying();
  };

  window.addEventListener("resize", () => {
    shown = {};
    show();
  });
  mcts.startTransport();
  show();
})(window.mcts);
