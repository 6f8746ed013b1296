/** How many rows and columns a view's list and its pane get. Paging needs to know before anything is drawn. */
import type { Size } from "../state/state.js";
import type { View } from "./view.js";

export interface Layout {
  /** Without the heading. */
  readonly list: Size;
  readonly pane: Size;
  readonly isBeside: boolean;
}

const BESIDE_FROM_COLUMNS = 150;
export const PANE_GAP = 1;
/** The title and the footer. */
const FRAME_ROWS = 2;
const LEAST_PANE_ROWS = 4;

export function layoutOf({ columns, rows }: Size, { pane, tabs, heading, count }: View): Layout {
  const body = rows - FRAME_ROWS - (tabs ? 1 : 0);
  const room = Math.max(1, body - (heading ? 1 : 0));
  if (pane?.mayStandBeside && columns >= BESIDE_FROM_COLUMNS) {
    const left = Math.ceil(columns * 0.51);
    return {
      list: { columns: left, rows: room },
      pane: { columns: columns - left - PANE_GAP, rows: body },
      isBeside: true,
    };
  }
  const share = Math.round(body * (pane?.share ?? 0));
  // A short list leaves the rest to its pane.
  const below = share < LEAST_PANE_ROWS ? 0 : Math.max(share, room - Math.max(count, 1));
  return { list: { columns, rows: room - below }, pane: { columns, rows: below }, isBeside: false };
}
