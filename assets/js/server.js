// Requests to the private routes of mcts_viz/web/explore/api.py.
import { page, showProgress } from "./dom.js";
import { keptInstance } from "./storage.js";

const RETRY_MS = 700;
const SERVER_FAULT = 500; // any higher status comes from a proxy
const NO_INSTANCE =
  "This link is for a large instance, which travels as a file. Open its saved run or its data under “Your own…”.";

/** @param {keyof Replies} route @param {object} body @param {AbortSignal} [signal] */
export function postOnce(route, body, signal) {
  const headers = { "Content-Type": "application/json" };
  return fetch(`${page().dataset.home}_api/${route}`, { method: "POST", headers, body: JSON.stringify(body), signal });
}

/**
 * Repeats the request until a server answers, and sends a large instance along if that server lacks it.
 * @template {keyof Replies} Route
 * @param {Route} route @param {{ actions?: Action[], [field: string]: unknown }} body @param {AbortSignal} [signal]
 * @returns {Promise<(Reply & Replies[Route]) | null>} null once aborted
 */
export async function post(route, body, signal) {
  while (true) {
    let reply;
    try {
      const response = await postOnce(route, body, signal);
      if (response.status > SERVER_FAULT) throw new Error("A proxy stands in for the server.");
      const failed = { message: `The server could not do that (error ${response.status}).`, failed: true };
      reply = response.ok ? await response.json() : failed;
    } catch {
      if (signal?.aborted) return null;
      showProgress("The server is not answering. Nothing is lost; trying again…");
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      continue;
    }
    if (!reply.missing) return reply;
    const instance = body.instance ? undefined : await keptInstance(reply.missing);
    if (!instance) return { ...reply, message: NO_INSTANCE, broken: !body.actions?.length, failed: true };
    body = { ...body, instance };
  }
}

/** A link, with its instance's text if that is not inside it. @param {string} link @returns {Promise<Held>} */
export async function withInstance(link) {
  const { fingerprint } = (await post("instance", { link })) ?? {};
  if (!fingerprint) return { link };
  return { link, fingerprint, text: await keptInstance(fingerprint) };
}
