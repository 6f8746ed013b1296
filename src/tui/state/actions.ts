/** What each key does on the screen that is shown. A key that has no action here is not in the footer. */
import { showTab } from "../views/detail/tabs.js";
import { layoutOf } from "../views/layout.js";
import type { Model } from "../data/model.js";
import { ask, moveTo, pop, push, screenOf, tell, type State } from "./state.js";
import { helpScreen, summaryScreen } from "../views/pages.js";
import { viewOf } from "../views/view-of.js";
import type { Actions, View } from "../views/view.js";

function movingActions({ size, screen }: State, view: View): Actions {
  const page = layoutOf(size, view).list.rows;
  const from = view.isDocument ? screen.top : screen.cursor;
  const turn = (rows: number) => (state: State) => ({
    ...state,
    screen: { ...screen, cursor: from + rows, top: screen.top + rows },
  });
  return {
    up: (state) => moveTo(state, from - 1),
    down: (state) => moveTo(state, from + 1),
    pageUp: turn(-page),
    pageDown: turn(page),
    first: (state) => moveTo(state, 0),
    last: (state) => moveTo(state, view.count - 1),
  };
}

/** From a detail to that of the nearest other step or message of the screen behind, in the same tab. */
function toNeighbour(state: State, model: Model, direction: 1 | -1): State {
  const { screen } = state;
  if (screen.kind !== "detail") return state;
  const back = pop(state);
  const { count } = viewOf(back, model);
  for (let cursor = back.screen.cursor + direction; cursor >= 0 && cursor < count; cursor += direction) {
    const moved = moveTo(back, cursor);
    const { open } = viewOf(moved, model).actions;
    const opened = open ? open(moved) : moved;
    const detail = opened.screen;
    if (detail.kind !== "detail" || detail.messages.length === 0) continue;
    if (!detail.place || detail.place.step !== screen.place?.step) return showTab(opened, detail, screen.tab);
  }
  return tell(state, `There is no ${direction > 0 ? "later" : "earlier"} message.`);
}

export function actionsOf(current: State, view: View, model: Model): Actions {
  const { screen, behind } = current;
  const { capture } = view;
  const isPage = screen.kind === "page";
  const isSearching = screen.search !== undefined;
  const canScan = isSearching || view.isFinding !== undefined;
  const isInFlows = [...behind, screen].some(({ kind }) => kind === "flows");
  const requesting = (kind: "quit" | "suspend" | "redraw") => (state: State) => ({
    ...state,
    request: { kind },
  });
  return {
    ...movingActions(current, view),
    back: isSearching
      ? (state) => ({ ...state, screen: { ...screen, search: undefined } })
      : behind.length > 0 && pop,
    next: canScan && ((state) => ({ ...state, scan: { direction: 1, distance: 1 } })),
    previous: canScan && ((state) => ({ ...state, scan: { direction: -1, distance: 1 } })),
    nextItem: screen.kind === "detail" && ((state) => toNeighbour(state, model, 1)),
    previousItem: screen.kind === "detail" && ((state) => toNeighbour(state, model, -1)),
    search: (state) => ask(state, { kind: "search" }),
    summary: !isPage && ((state) => push(state, summaryScreen(model.report, view))),
    flows: capture && !isInFlows && ((state) => push(state, screenOf({ kind: "flows", capture }))),
    audit:
      capture && screen.kind !== "audit" && ((state) => push(state, screenOf({ kind: "audit", capture }))),
    export: !isPage && ((state) => ask(state, { kind: "format" })),
    help: (state) => push(isPage ? pop(state) : state, helpScreen()),
    redraw: requesting("redraw"),
    suspend: requesting("suspend"),
    quit: isPage ? pop : requesting("quit"),
    ...view.actions,
  };
}
