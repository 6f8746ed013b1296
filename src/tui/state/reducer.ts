/**
 * The next state after an event. It touches no file, clock or terminal: what needs one is left in
 * `request`, and a long search advances by `scan` events. After each event the cursor is on a row
 * that exists, and that row is visible.
 */
import { counted } from "../../report/wording.js";
import { actionsOf } from "./actions.js";
import { afterNews, askDueCheck } from "./following.js";
import { actionOf, keyOf } from "./keys.js";
import { layoutOf } from "../views/layout.js";
import { holds, textOf } from "../views/line.js";
import type { Model } from "../data/model.js";
import { answerKey } from "./prompts.js";
import {
  ask,
  moveTo,
  screenOf,
  tell,
  type Notice,
  type Question,
  type Scan,
  type Screen,
  type Size,
  type State,
} from "./state.js";
import { runsScreen } from "../views/runs.js";
import { timelineScreen } from "../views/timeline.js";
import { viewOf } from "../views/view-of.js";

export type Event =
  | { readonly kind: "key"; readonly key: string }
  | { readonly kind: "resize"; readonly size: Size }
  | { readonly kind: "scan" }
  /** A followed capture has grown, and the model is no longer the one that the state was made for. */
  | { readonly kind: "news"; readonly before: Model }
  /** The request has been dealt with. It may have left a question open. */
  | {
      readonly kind: "done";
      readonly notice?: Notice;
      readonly question?: Question;
      readonly typed?: string;
    };

const ROWS_PER_SCAN = 100;
/** Rows are searched as if the screen were so wide that few are cut. */
const SEARCH_WIDTH = 240;
/** How many rows stay visible beyond the cursor. */
const SCROLL_MARGIN = 2;

function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(value, high));
}

function settle(state: State, model: Model): State {
  const view = viewOf(state, model);
  const { rows } = layoutOf(state.size, view).list;
  const cursor = clamp(state.screen.cursor, 0, view.count - 1);
  const margin = Math.min(SCROLL_MARGIN, Math.floor((rows - 1) / 2));
  const wanted = view.isDocument
    ? cursor
    : clamp(state.screen.top, cursor + margin + 1 - rows, cursor - margin);
  return { ...state, screen: { ...state.screen, cursor, top: clamp(wanted, 0, view.count - rows) } };
}

function firstScreen(model: Model): Screen {
  const { runs, captures } = model.report;
  const [capture] = model.captures.values();
  if (!capture || model.isFollowing || captures.length > 1 || runs.length > 1) return runsScreen(model);
  return runs.length === 1 ? timelineScreen(model, 0) : screenOf({ kind: "flows", capture });
}

export function initialState(model: Model, size: Size): State {
  const { warnings } = model.report;
  const state: State = { size, screen: firstScreen(model), behind: [] };
  const told = `${counted(warnings.length, "warning")} about the inputs: press ${keyOf("summary")} to read on.`;
  return settle(warnings.length === 0 ? state : tell(state, told), model);
}

function scanOn(state: State, { direction, distance: from }: Scan, model: Model): State {
  const view = viewOf(state, model);
  const { cursor, search } = state.screen;
  const isWanted = (index: number): boolean | undefined =>
    search === undefined
      ? view.isFinding?.(index)
      : (view.matches?.(index, search) ??
        (view.holds?.(index, search) || holds(textOf(view.row(index, SEARCH_WIDTH)), search)));
  const ended = { ...state, scan: undefined };
  for (let distance = from; distance < from + ROWS_PER_SCAN; distance++) {
    if (distance > view.count || view.count === 0)
      return tell(ended, search === undefined ? "There is no finding here." : `Not found: ${search}`);
    const unwrapped = cursor + distance * direction;
    const index = (unwrapped + view.count) % view.count;
    if (!isWanted(index)) continue;
    const found = moveTo(ended, index);
    return index === unwrapped ? found : tell(found, `Went on from the ${direction > 0 ? "top" : "end"}.`);
  }
  return { ...state, scan: { direction, distance: from + ROWS_PER_SCAN } };
}

function pressKey(before: State, key: string, model: Model): State {
  const state = { ...before, notice: undefined, scan: undefined };
  const action = actionOf(key);
  if (action === "interrupt") return { ...state, request: { kind: "quit" } };
  if (state.prompt) return answerKey(state, state.prompt, key, model);
  if (before.scan && action === "back") return tell(state, "Search stopped.");
  const act = action && actionsOf(state, viewOf(state, model), model)[action];
  if (act) return act(state);
  return action === "observe"
    ? tell(state, "Select a step that checks the UE's screen, such as an UNOBSERVED one.")
    : state;
}

function apply(state: State, event: Event, model: Model): State {
  switch (event.kind) {
    case "key": {
      const next = pressKey(state, event.key, model);
      // A near match is reached at once, so that the next key finds the cursor there.
      return next.scan ? scanOn(next, next.scan, model) : next;
    }
    case "resize":
      return { ...state, size: event.size };
    case "news":
      return afterNews(state, event.before, model);
    case "scan":
      return state.scan ? scanOn(state, state.scan, model) : state;
    case "done": {
      const done = { ...state, request: undefined, notice: event.notice };
      return event.question ? ask(done, event.question, event.typed) : done;
    }
  }
}

export function reduce(state: State, event: Event, model: Model): State {
  const next = apply(state, event, model);
  return event.kind === "scan" && next.scan ? next : settle(askDueCheck(next, model), model);
}
