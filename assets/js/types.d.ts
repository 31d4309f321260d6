// For type checking only: what travels between the page and the server, and what Plotly and Dash put on `window`.
type Action = { do: string; [field: string]: unknown };
/** `then` is a page to go on to, and `slow` is what to say meanwhile. */
type Sending = { replaceLast?: boolean; then?: string; slow?: string };
type Send = (action: Action, how?: Sending) => void;

type Figure = { data: object[]; layout: Record<string, any> };
type Part = { figure: Figure } | { html: string } | { text: string } | { attributes: Record<string, string> };
type Plot = HTMLElement & Figure & { on(event: string, listener: (event: { points: any[] }) => void): void };

type Reply = { message?: string; missing?: string; broken?: boolean; failed?: boolean };
/** `note` says where a user's code has been for long. */
type Progress = { reached: number; wanted: number; ahead: number; note?: string };
type Replies = {
  frame: { done?: number; link?: string; pending?: Progress; surveying?: boolean; parts?: Record<string, Sent> };
  download: { name?: string; content?: string; pending?: Progress };
  instance: { fingerprint?: string };
};
type Sent = Part & { checksum: number };
type Frame = { link: string; parts: Record<string, Sent> };
type Point = [x: number, y: number];
/** From mcts_viz/views/tree/choreography.py. */
type Choreography = {
  step: string;
  phase: string | null;
  colour: string;
  places: Record<string, [x: number, y: number, isClosed: number]>;
  route: Point[];
  counted: [x: number, y: number, before: string][];
};
/** A packed frame: the number of each element's part. */
type Numbered = Record<string, number>;
/** What it takes to judge an answer. */
type Key = {
  options: Record<string, string | undefined>;
  correct: string[];
  multiple: boolean;
  value: string;
  tolerance: number;
  hasHint: boolean;
};
type Held = { link: string; fingerprint?: string; text?: string };
type Study = { form: { current: Held | null }; rows: string };
type Slice = Reply & { job: number; from: number; rows: string; count: number; total: number; note?: string };

declare const Plotly: Record<"react" | "newPlot" | "toImage", (...given: any[]) => Promise<any>> & {
  Fx: { unhover(plot: Plot): void };
};
declare var dash_clientside: Record<string, any>;
