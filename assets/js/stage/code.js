// Keeps in view what matters in the code panel: the lines that ran, or those of a switch that was just flipped.
import { all, on, page } from "../dom.js";

const MARGIN = 4; // pixels
const LONG_GAP = 6; // lines
const SHORT_GAP = 1; // to fold these cuts up a function, so they are the last resort

/** @param {HTMLElement[]} lines */
const last = (lines) => lines[lines.length - 1];

/** @param {HTMLElement} line */
const bottomOf = (line) => line.offsetTop + line.offsetHeight;

/** @param {HTMLElement} listing @param {HTMLElement[]} lines */
const fit = (listing, lines) => bottomOf(last(lines)) - lines[0].offsetTop + 2 * MARGIN <= listing.clientHeight;

/** @param {HTMLElement} listing */
function unfold(listing) {
  for (const line of all("[data-fold]", listing)) delete line.dataset.fold;
}

/** @param {HTMLElement[]} lines @param {"block" | "gap"} kind */
function fold([first, ...rest], kind) {
  first.dataset.fold = kind;
  for (const line of rest) line.dataset.fold = "hidden";
}

/**
 * The runs of neighbouring lines that pass a test.
 * @param {HTMLElement[]} lines @param {(line: HTMLElement) => boolean} passes
 */
function runsOf(lines, passes) {
  /** @type {HTMLElement[][]} */
  const runs = [[]];
  for (const line of lines) {
    if (passes(line)) runs[runs.length - 1].push(line);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}

/**
 * Folds what stands between the wanted lines until they fit: first the blocks that are off, then the longest gaps.
 * @param {HTMLElement} listing @param {HTMLElement[]} wanted @param {number} shortestGap
 */
function makeRoom(listing, wanted, shortestGap) {
  if (fit(listing, wanted)) return;
  const lines = all(".line", listing);
  const stretch = lines.slice(lines.indexOf(wanted[0]), lines.indexOf(last(wanted)));
  /** @param {HTMLElement} line */
  const isSpare = (line) => !wanted.includes(line);

  const blocks = runsOf(stretch, (line) => isSpare(line) && line.matches(".off:not([data-fold])"));
  for (const block of blocks) {
    if (block.length > 1) fold(block, "block");
  }

  const gaps = runsOf(stretch, isSpare).filter((gap) => gap.length >= shortestGap);
  gaps.sort((one, other) => other.length - one.length);
  for (const gap of gaps) {
    if (!fit(listing, wanted)) fold(gap, "gap");
  }
}

/**
 * The least scrolling that shows these lines. If they are too many, the first ones win.
 * @param {HTMLElement} listing @param {number} from @param {HTMLElement[]} lines
 */
function revealing(listing, from, lines) {
  const withBottom = Math.max(from, bottomOf(last(lines)) + MARGIN - listing.clientHeight);
  return Math.min(withBottom, lines[0].offsetTop - MARGIN);
}

/**
 * These lines and the first line of each one's function, in the order of the file.
 * @param {HTMLElement} listing @param {HTMLElement[]} lines
 */
function withTheirHeads(listing, lines) {
  const heads = lines.map((line) => listing.querySelector(`[data-function="${line.dataset.function}"]`));
  return all(".line", listing).filter((line) => lines.includes(line) || heads.includes(line));
}

/** The mark whose switch was flipped, until the next step. */
let flipped = "";

/** @param {HTMLElement} listing */
function follow(listing) {
  unfold(listing);
  const [lit] = all(".lit", listing);
  if (!lit) return;
  // The loop has a place of its own above the listing.
  const ran = all('.lit, .ran:not([data-function="run"])', listing);
  const main = all(`.main[data-mark="${flipped}"]`, listing);

  const wanted = withTheirHeads(listing, flipped ? [lit, ...main] : ran);
  const essential = flipped ? wanted : wanted.slice(wanted.indexOf(lit));
  makeRoom(listing, wanted, LONG_GAP);
  makeRoom(listing, essential, SHORT_GAP);

  // The second overrules the first, where there is no room for both.
  let top = listing.scrollHeight;
  for (const lines of [wanted, flipped ? main : essential]) top = revealing(listing, top, lines);
  listing.scrollTop = top;
}

let before = { subject: "", off: /** @type {string[]} */ ([]) };

/**
 * The one mark that went on or off since the last call. A preset or another instance is no flip.
 * @param {HTMLElement} listing
 */
function noteFlip(listing) {
  const off = all(".off", listing).map((line) => line.dataset.mark ?? "");
  const subject = listing.querySelector(".line") ? (page().dataset.subject ?? "") : "";
  const marks = [...new Set([...off, ...before.off])];
  const changed = marks.filter((mark) => off.includes(mark) !== before.off.includes(mark));
  flipped = changed.length === 1 && subject === before.subject ? changed[0] : "";
  before = { subject, off };
}

// The panel also changes its size: when it opens, and when presenting begins.
const resizing = new ResizeObserver(([{ target }]) => follow(/** @type {HTMLElement} */ (target)));

/** Unless the code has changed, the reader may scroll through it in peace. @param {string[]} changed ids of parts */
export function showRunningLine(changed) {
  const listing = document.getElementById("listing");
  if (!listing || !changed.some((id) => id.startsWith("code-"))) return;
  resizing.observe(listing);
  noteFlip(listing);
  follow(listing);
}

// Whoever turns to the code, by mouse or by keyboard, gets all of it.
on("click", "#listing", unfold);
on("focusin", "#listing", unfold);
