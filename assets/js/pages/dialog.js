// The browser's side of the dialog for a user's own instance. Its content is Dash's, in mcts_viz/web/instance/.
import { link, send } from "../client.js";
import { all, byId, on, page } from "../dom.js";
import { withInstance } from "../server.js";
import { keepInstance } from "../storage.js";
import { pause } from "../transport.js";

/** @param {boolean} open */
export async function showInstanceDialog(open) {
  if (open) page().dataset.dialog = "open";
  else delete page().dataset.dialog;
  for (const part of all("#page > :not(#instance-dialog, #message)")) part.inert = open;
  if (!open) {
    byId("open-instance").focus();
    return;
  }
  all(".dialog")[0].focus();
  pause();
  // At once, for a quick click on the table; only a large instance has to wait for its text.
  dash_clientside.set_props("current", { data: { link } });
  dash_clientside.set_props("current", { data: await withInstance(link) });
}
on("click", "#open-instance", () => showInstanceDialog(true));
on("click", "#close-instance", () => showInstanceDialog(false));

/** @param {FileList | null | undefined} files @param {number} limit */
function noteSize(files, limit) {
  if (!files?.length) return;
  const isOversized = files[0].size > limit;
  dash_clientside.set_props("oversized", { data: isOversized ? files[0].name : null });
  if (isOversized) dash_clientside.set_props("upload", { contents: null });
}

export const dialogCallbacks = {
  /** dcc.Upload drops a file past its max_size without a word, so the page looks first. @param {number} limit */
  watchUploadSize(limit) {
    on("change", "#pane-upload input", (input) => noteSize(/** @type {HTMLInputElement} */ (input).files, limit), true);
    on("drop", "#pane-upload", (_, event) => noteSize(event.dataTransfer?.files, limit), true);
    return dash_clientside.no_update;
  },

  /** @param {number} _clicks @param {Held | null} ready */
  async openInstance(_clicks, ready) {
    if (!ready) return;
    if (ready.fingerprint && ready.text) await keepInstance(ready.fingerprint, ready.text);
    showInstanceDialog(false);
    send({ do: "open_link", link: ready.link });
  },
};
