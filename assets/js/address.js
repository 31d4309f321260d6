// The address holds the view. Steps rewrite it, and a new instance or lesson adds an entry for Back to undo.
import { all } from "./dom.js";

const MOST_RECENT_WRITES = 60;
const RECENT_MS = 10_000;
const BURST_END_MS = 300;

/** @type {number[]} */
let recentWrites = [];
let timer = 0;
let latest = "";

export function writeAddress() {
  clearTimeout(timer);
  if (latest && location.hash !== `#${latest}`) history.replaceState(null, "", `#${latest}`);
}

/** @param {string} link */
export function carryToOtherPages(link) {
  for (const tab of all("nav a")) Object.assign(tab, { hash: link });
}

/** @param {string} link @param {boolean} isNewEntry */
export function showInAddress(link, isNewEntry) {
  carryToOtherPages(link);
  if (isNewEntry) {
    writeAddress();
    history.pushState(null, "", `#${link}`);
  }
  latest = link;
  clearTimeout(timer);
  // Browsers refuse to rewrite the address many times a second, so a burst is written when it ends.
  recentWrites = recentWrites.filter((time) => performance.now() - time < RECENT_MS);
  if (recentWrites.length >= MOST_RECENT_WRITES) {
    timer = setTimeout(writeAddress, BURST_END_MS);
  } else {
    recentWrites.push(performance.now());
    writeAddress();
  }
}

/** The link in an address that the user has just gone to. */
export function readAddress() {
  clearTimeout(timer);
  latest = location.hash.slice(1);
  return latest;
}
