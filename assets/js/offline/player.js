// Stands in for the server in an exported page: every position's frame is in the file.
import { byId } from "../dom.js";
import { listenForPointing } from "../stage/pointing.js";
import { continuePlaying, startTransport } from "../transport.js";
import { partsOf, showAgainWhenResized, showFrame, unpack } from "./frames.js";

const PHASES = 4; // in an iteration

/** @type {{ frames: Numbered[], parts: Record<string, Part[]> }} */
const { frames, parts } = await unpack(JSON.parse(byId("data").textContent));
let position = 0;

/** The end of this iteration or a later one; with a negative count, of an earlier one. @param {number} count */
function afterIterations(count) {
  const finished = Math.floor(position / PHASES);
  const begun = Math.ceil(position / PHASES);
  const countedFrom = count > 0 ? finished : begun;
  return PHASES * (countedFrom + count);
}

/** @type {Record<string, ((action: Action) => number) | undefined>} */
const MOVES = {
  phase: () => position + 1,
  back: () => position - 1,
  iteration: ({ count = 1 }) => afterIterations(Number(count)),
  jump: ({ value }) => PHASES * Number(value),
  goto: (action) => Number(action.position),
  reset: () => 0,
  end: () => Infinity,
};

const show = () => showFrame(partsOf(parts, frames[position]), listenForPointing);

showAgainWhenResized(show);
startTransport((action) => {
  const wanted = MOVES[action.do]?.(action);
  if (wanted === undefined) return;
  position = Math.max(0, Math.min(wanted, frames.length - 1));
  show();
  continuePlaying();
});
show();
