/** Everything that the keys change. It is never changed in place. */
import type { Flow } from "../../flows/listing.js";
import type { Field, Span } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";
import type { FormatName } from "../../report/formats.js";
import type { Entry } from "../views/line.js";
import type { Capture, Decoded } from "../data/model.js";

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

/** Positions in the report's `runs`, and in that run's `steps`. */
export interface StepPlace {
  readonly run: number;
  readonly step: number;
}

/** The field whose bytes are marked. */
export interface Focus {
  readonly decoded: Decoded;
  /** From the message's root down to the field. */
  readonly trail: readonly Field[];
  /** Other fields at the same path. */
  readonly others?: readonly Field[];
  /** The offending bytes, where a finding names them more exactly than its field does. */
  readonly marks?: readonly Span[] | undefined;
  /** Says which field is not there. The trail then ends above the place where it belongs. */
  readonly missing?: string;
}

export type Tab = "Rules" | "Fields" | "Bytes" | "Filter";

export interface Detail {
  readonly capture: Capture;
  /** Missing for a message that belongs to no step. */
  readonly place?: StepPlace;
  readonly messages: readonly Decoded[];
  readonly tab: Tab;
  /** The row of the Rules tab that was last selected. */
  readonly check: number;
  readonly focus: Focus | undefined;
  /** Fields that were folded or unfolded by hand. */
  readonly isOpen: ReadonlyMap<Field, boolean>;
  readonly isAllOpen?: boolean;
  /** Left out, the bytes decide. */
  readonly isHex?: boolean;
  /** How many steps back from the field's own bytes towards those on the wire. */
  readonly layer: number;
}

/** Messages of any flows: what a filter, a conversation or a group of findings has. */
export interface Selection {
  readonly title: string;
  readonly messages: readonly Message[];
  /** They are drawn as arrows between all their parties. */
  readonly isLadder?: boolean;
}

export type Content =
  | { readonly kind: "runs" }
  | {
      readonly kind: "timeline";
      readonly run: number;
      readonly showsTolerated: boolean;
      /** The first step of each unfolded branch, and each unfolded step of a sign-in. */
      readonly unfolded: readonly number[];
    }
  | { readonly kind: "flows"; readonly capture: Capture }
  | {
      readonly kind: "messages";
      readonly capture: Capture;
      readonly flow?: Flow;
      readonly selection?: Selection;
    }
  | { readonly kind: "audit"; readonly capture: Capture }
  | ({ readonly kind: "detail" } & Detail)
  | { readonly kind: "page"; readonly title: string; readonly entries: readonly Entry[] };

export type Screen = Content & {
  readonly cursor: number;
  /** The first visible row. */
  readonly top: number;
  /** While it is set, the keys for findings go by its matches. */
  readonly search?: string | undefined;
};

export type ScreenOf<Kind extends Screen["kind"]> = Extract<Screen, { kind: Kind }>;

export interface Seen extends StepPlace {
  readonly verdict: "pass" | "fail";
}

export type Question =
  | { readonly kind: "search" }
  | { readonly kind: "filter"; readonly capture: Capture }
  | { readonly kind: "verdict"; readonly place: StepPlace }
  | { readonly kind: "note"; readonly seen: Seen }
  | { readonly kind: "observations-file"; readonly seen: Seen; readonly note: string }
  | { readonly kind: "format" }
  | { readonly kind: "report-file"; readonly format: FormatName }
  | { readonly kind: "overwrite"; readonly format: FormatName; readonly path: string };

export interface Prompt {
  readonly question: Question;
  /** What is typed, on each side of the caret. */
  readonly before: string;
  readonly after: string;
}

/** Work that the reducer cannot do itself. */
export type Request =
  | { readonly kind: "quit" | "suspend" | "redraw" }
  | { readonly kind: "observe"; readonly seen: Seen; readonly note: string; readonly path: string }
  | {
      readonly kind: "export";
      readonly format: FormatName;
      readonly path: string;
      readonly mayReplace: boolean;
    };

/** A look through the rows for a match or a finding, which goes on between keys. */
export interface Scan {
  readonly direction: 1 | -1;
  /** How many rows from the cursor have been looked at. */
  readonly distance: number;
}

export interface Notice {
  readonly text: string;
  readonly isError?: boolean;
}

export interface State {
  readonly size: Size;
  readonly screen: Screen;
  /** The screens to go back to, the nearest last. */
  readonly behind: readonly Screen[];
  readonly lastSearch?: string;
  readonly lastFilter?: string;
  /** The checks of the user interface that a followed capture has already asked the operator for. */
  readonly asked?: readonly string[];
  readonly prompt?: Prompt | undefined;
  readonly scan?: Scan | undefined;
  readonly notice?: Notice | undefined;
  readonly request?: Request | undefined;
}

export function screenOf(content: Content, cursor = 0): Screen {
  return { ...content, cursor, top: 0 };
}

export function push(state: State, screen: Screen): State {
  return { ...state, screen, behind: [...state.behind, state.screen] };
}

export function pop(state: State): State {
  return { ...state, screen: state.behind.at(-1) ?? state.screen, behind: state.behind.slice(0, -1) };
}

export function moveTo(state: State, cursor: number): State {
  return { ...state, screen: { ...state.screen, cursor } };
}

export function ask(state: State, question: Question, typed = ""): State {
  return { ...state, prompt: { question, before: typed, after: "" } };
}

export function tell(state: State, text: string): State {
  return { ...state, notice: { text } };
}
