// Frames fetched before they are asked for, so that a step need not wait for the network.

const MOST_KEPT = 12;
const PAINT_MS = 45; // for the frame just shown to reach the screen undisturbed
const SETTLE_MS = 250;
const IDLE_MS = 600;
const STEPS = [{ do: "phase" }, { do: "iteration" }, { do: "back" }];

/** @typedef {Frame & { surveying?: boolean }} Fetched */
/** @param {number} milliseconds */
const wait = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const afterPaint = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, PAINT_MS)));

export class FramesAhead {
  /** @type {Map<string, Promise<Fetched | null>>} */
  #kept = new Map();
  /** Undefined after an action that was no step. @type {Action | undefined} */
  #lastStep = STEPS[0];
  /** Counts up whenever what is being fetched ahead is no longer wanted. */
  #turn = 0;
  #request;
  #prepare;

  /**
   * @param {(from: Frame, action: Action) => Promise<Fetched | null>} request gives null if that did not work
   * @param {(next: Frame) => void} prepare is told the likeliest next frame
   */
  constructor(request, prepare) {
    this.#request = request;
    this.#prepare = prepare;
  }

  /** After anything that changes how a view is drawn, or that calls off the requests. */
  forget() {
    this.#kept.clear();
    this.#turn++;
  }

  /** The frame that these actions lead to, if it is here or on its way. @param {string} link @param {Action[]} actions */
  take(link, actions) {
    this.#turn++;
    this.#lastStep = STEPS.find((step) => JSON.stringify(step) === JSON.stringify(actions.at(-1)));
    return this.#kept.get(JSON.stringify([link, ...actions]));
  }

  /**
   * Two steps on in the direction of the last, which costs the server no more than stepping does.
   * The other directions follow only if the user pauses.
   * @param {Frame} shown
   */
  async lookFrom(shown) {
    this.#turn++;
    const turn = this.#turn;
    const direction = this.#lastStep ?? STEPS[0];
    const isCurrent = () => turn === this.#turn;
    // Whoever drags a slider or jumps about is likely to go on doing so.
    await (this.#lastStep ? afterPaint() : wait(SETTLE_MS));
    if (!isCurrent()) return;
    const next = await this.#fetch(shown, direction);
    if (!next || !isCurrent()) return;
    this.#fetch(next, direction);
    await wait(0);
    if (isCurrent()) this.#prepare(next);
    await wait(IDLE_MS);
    for (const step of STEPS) {
      if (isCurrent()) await this.#fetch(shown, step);
    }
  }

  /** @param {Frame} from @param {Action} action */
  #fetch(from, action) {
    const key = JSON.stringify([from.link, action]);
    const frame = this.#kept.get(key) ?? this.#request(from, action);
    // A map keeps the order of insertion, so this makes it the newest.
    this.#kept.delete(key);
    this.#kept.set(key, frame);
    if (this.#kept.size > MOST_KEPT) {
      const [oldest] = this.#kept.keys();
      this.#kept.delete(oldest);
    }
    return frame;
  }
}
