// The actions that the server has not carried out yet. Each leaves only when a reply says that it is done.

const PHASES = 4; // in an iteration

export class ActionQueue {
  /** @type {({ action: Action } & Sending)[]} */
  entries = [];
  #inFlight = 0;

  /** With `replaceLast`, a slider's newest value replaces one that still waits. @type {Send} */
  add(action, { replaceLast, then, slow } = {}) {
    const isWaiting = this.entries.length > this.#inFlight;
    const last = this.entries.at(-1)?.action;
    const isSameControl = ["do", "name", "side"].every((field) => last?.[field] === action[field]);
    if (replaceLast && isWaiting && isSameControl) this.entries.pop();
    this.entries.push({ action, then, slow });
  }

  /** The entries for the next request. They stay in the queue, so a request that is lost loses nothing. */
  nextBatch(most = 100) {
    this.#inFlight = Math.min(most, this.entries.length);
    return this.entries.slice(0, most);
  }

  /** Removes and returns what this reply has dealt with. A failure ends its batch. @param {Reply & Replies["frame"]} reply */
  settle({ done = 0, failed, broken }) {
    const finished = this.entries.splice(0, failed || broken ? this.#inFlight : done);
    this.#inFlight = 0;
    return finished;
  }

  /** Also forgets the batch under way, whose reply must then not be settled. */
  clear() {
    this.entries = [];
    this.#inFlight = 0;
  }

  /** Drops all actions, and stays where a run has got to. `wanted` is 0 for other work. @param {Progress} progress */
  stopAt({ reached, wanted }) {
    this.entries = wanted ? [{ action: { do: "goto", position: PHASES * reached } }] : [];
  }
}
