// Keeps the running line of the code panel in view.
import { all } from "../dom.js";

const MARGIN = 6; // pixels

/**
 * The least scrolling that shows the stretch from `top` to `bottom`. If that is too long, its top wins.
 * @param {HTMLElement} listing @param {number} from @param {number} top @param {number} bottom
 */
function revealing(listing, from, top, bottom) {
  const withBottom = Math.max(from, bottom + MARGIN - listing.clientHeight);
  return Math.min(withBottom, top - MARGIN);
}

/** @param {HTMLElement} listing */
function follow(listing) {
  const [lit] = all(".lit", listing);
  if (!lit?.parentElement) return;
  const section = lit.parentElement;
  /** @param {HTMLElement | undefined} line */
  const linesOfItsFunction = (line) => all(`[data-function="${line?.dataset.function}"]`, section);
  const ran = all(".ran", section);

  // Each of these overrules those before it, where there is no room for both.
  const wanted = [[...linesOfItsFunction(ran[0]), ...ran], linesOfItsFunction(lit), [lit]];
  let top = section.offsetTop;
  for (const lines of wanted) {
    const last = lines[lines.length - 1];
    top = revealing(listing, top, lines[0].offsetTop, last.offsetTop + last.offsetHeight);
  }
  listing.scrollTop = top;
}

// The panel also changes its size: when it opens, and when presenting begins.
const resizing = new ResizeObserver(([{ target }]) => follow(/** @type {HTMLElement} */ (target)));

/** Unless the code has changed, the reader may scroll through it in peace. @param {string[]} changed ids of parts */
export function showRunningLine(changed) {
  const listing = document.getElementById("listing");
  if (!listing || !changed.some((id) => id.startsWith("code-"))) return;
  resizing.observe(listing);
  follow(listing);
}
