// The page around the figures: theme, menus, help, sharing and exports.
import { link, send } from "./client.js";
import { all, byId, on, page, say } from "./dom.js";
import { showInstanceDialog } from "./pages/dialog.js";
import { post, withInstance } from "./server.js";
import { plotIn } from "./stage/painter.js";
import { enlarge } from "./stage/stage.js";
import { recall, remember } from "./storage.js";

const THEME = "mcts-viz.v1.theme";
const DOWNLOAD_MS = 60_000; // for the browser to read a file before it is let go
const LEGEND_HEIGHT = 76;
const PNG_SCALE = 3;
const help = () => byId("help", HTMLDialogElement);
const root = document.documentElement.dataset;
const systemTheme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
root.theme = recall(THEME) ?? systemTheme;

async function share() {
  const address = `${location.origin}${location.pathname}#${link}`;
  const { fingerprint } = await withInstance(link);
  const caveat = fingerprint ? " This instance is too large for a link: send Share › Saved run with it." : "";
  try {
    await navigator.clipboard.writeText(address);
    say(`Link copied.${caveat}`, "notice");
  } catch {
    say(`Copy the address from the address bar: it holds this view.${caveat}`, "notice");
  }
}

/** @param {string} fileName @param {string} address */
function save(fileName, address) {
  const anchor = document.createElement("a");
  anchor.href = address;
  anchor.download = fileName;
  anchor.click();
}

/** @param {HTMLElement} button */
async function download(button) {
  say("Preparing the file…", "notice");
  const request = { link, kind: button.dataset.download };
  let reply = await post("download", request);
  while (reply?.pending) {
    say(`Preparing the file… ${reply.pending.note}`, "notice");
    reply = await post("download", request);
  }
  const { message = "", name, content = "" } = reply ?? {};
  say(message);
  if (!name) return;
  // The mark tells spreadsheets that the text is UTF-8.
  const mark = name.endsWith(".csv") ? "\ufeff" : "";
  const address = URL.createObjectURL(new Blob([mark, content]));
  save(name, address);
  setTimeout(() => URL.revokeObjectURL(address), DOWNLOAD_MS);
}

/** @param {HTMLElement} button */
async function savePicture(button) {
  const [id, format] = String(button.dataset.picture).split(" ");
  const plot = plotIn(byId(id));
  if (!plot) return;
  const layout = { ...plot.layout };
  if (id.startsWith("tree")) {
    // On the page the legend is HTML, so a picture needs one of its own.
    const legend = { orientation: "h", x: 0, y: 0, yanchor: "top" };
    const margin = { ...layout.margin, b: LEGEND_HEIGHT };
    Object.assign(layout, { showlegend: true, legend, margin, height: layout.height + margin.b });
  }
  const size = { width: layout.width, height: layout.height, scale: format === "png" ? PNG_SCALE : 1 };
  save(`${id}.${format}`, await Plotly.toImage({ data: plot.data, layout }, { format, ...size }));
}

/** @param {Element | null} [except] */
function closeMenus(except) {
  for (const menu of all("details.menu[open]")) {
    if (menu !== except) menu.removeAttribute("open");
  }
}

/** @param {HTMLElement} target @param {KeyboardEvent} event */
function pressKey(target, { key }) {
  const isTyping = target.closest("input:not([type=checkbox], [type=range]), textarea");
  if (key === "?" && !isTyping) help().showModal();
  // The help, Dash's dropdowns and its grid each answer Escape themselves.
  const handlesEscape = help().open || target.closest("[data-radix-popper-content-wrapper], .ag-root");
  if (key === "Escape" && !handlesEscape) closeTopmost();
}

/** One thing at a time. */
function closeTopmost() {
  say("");
  if (page().dataset.dialog) showInstanceDialog(false);
  else if (document.querySelector("details.menu[open]")) closeMenus();
  else if (document.querySelector(".enlarged")) enlarge(null);
  else if ("presenting" in page().dataset) togglePresenting();
  else if (document.querySelector(".inspector-head")) send({ do: "inspect" });
}

function togglePresenting() {
  enlarge(null);
  const isPresenting = page().toggleAttribute("data-presenting");
  byId("present").textContent = isPresenting ? "Leave" : "Present";
}

/** @param {() => void} showTheme */
export function startShell(showTheme) {
  on("click", "#theme", () => {
    root.theme = root.theme === "dark" ? "light" : "dark";
    remember(THEME, root.theme);
    showTheme();
  });
  on("click", "*", (target) => {
    if (target.isConnected) closeMenus(target.closest("details.menu"));
  });
  on("click", "#export button, .closes", () => closeMenus());
  on("click", "[data-download]", download);
  on("click", "[data-picture]", savePicture);
  on("click", "#present", togglePresenting);
  on("click", "#share", share);
  on("click", "#message", () => say(""));
  on("click", "#open-help", () => help().showModal());
  on("click", "#close-help", () => help().close());
  on("keydown", "*", pressKey);
}
