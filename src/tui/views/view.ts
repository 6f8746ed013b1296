/** What every screen offers, so that moving, searching and drawing are written once. */
import type { Severity, StepVerdict } from "../../result/report.js";
import { COLOURS } from "../../report/text/timeline.js";
import { VERDICT_WORDS } from "../../report/wording.js";
import type { Action } from "../state/keys.js";
import { piece, type Line, type Piece } from "./line.js";
import type { Capture } from "../data/model.js";
import type { Size, State } from "../state/state.js";

export type Actions = Partial<Record<Action, ((state: State) => State) | false | undefined>>;

export interface Pane {
  /** Its share of the height, where it stands below the rows. */
  readonly share: number;
  /** Whether it stands beside the rows on a wide screen. */
  readonly mayStandBeside: boolean;
  draw(size: Size): readonly Line[];
}

export interface View {
  readonly title: string;
  /** At the right of the title. */
  readonly badge?: Line | undefined;
  readonly tabs?: Line;
  /** What the screen is about, for the keys that work anywhere. */
  readonly capture?: Capture | undefined;
  readonly run?: number | undefined;
  /** Scrolls as a whole, with no selected row. */
  readonly isDocument?: boolean;
  readonly count: number;
  readonly heading?: (width: number) => Line;
  /** Asked only for the rows that are visible or searched. */
  row(index: number, width: number): Line;
  /** Whether what a row stands for holds the text, where that is more than the row shows. */
  holds?(index: number, needle: string): boolean;
  /** Stands in for `row` and `holds` in a search, where drawing each row would take too long. */
  matches?(index: number, needle: string): boolean;
  isFinding?(index: number): boolean;
  /** Brings out the rows that a search should also see. */
  beforeSearch?(state: State): State;
  /** Shows more of the selected row. */
  readonly pane?: Pane;
  /** The keys that apply here, besides those that apply everywhere. */
  readonly actions: Actions;
  readonly hints?: Partial<Record<Action, string>>;
}

export type Outcome = StepVerdict | Severity | "skipped" | "pending" | "error";

export const OUTCOME_WIDTH = 12;

export function outcomePiece(outcome: Outcome): Piece {
  if (outcome === "skipped" || outcome === "pending") return piece(outcome, "dim");
  if (outcome === "error") return piece("ERROR", "red");
  const words: Partial<Record<Outcome, string>> = VERDICT_WORDS;
  return piece(words[outcome] ?? outcome, COLOURS[outcome]);
}
