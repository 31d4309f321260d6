// Stands in for the server in an exported page: every position's frame is in the file.
import { byId } from "../dom.js";
import { listenForPointing } from "../stage/pointing.js";
import { continuePlaying, startTransport } from "../transport.js";
import { partsOf, showAgainWhenResized, showFrame, unpack } from "./frames.js";

/** @type {{ frames: Numbered[], parts: Record<string, Part[]> }} */
const { frames, parts } = await unpack(JSON.parse(byId("data").textContent));
let position = 0;

/** @type {Record<string, ((action: Action) => number) | undefined>} */
const MOVES = {
  phase: () => position + 1,
  back: () => position - 1,
  iteration: ({ count = 1 }) => 4 * ((Number(count) > 0 ? Math.floor : Math.ceil)(position / 4) + Number(count)),
  jump: ({ value }) => 4 * Number(value),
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
