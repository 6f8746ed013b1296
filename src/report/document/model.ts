/**
 * A document apart from its format. HTML and PDF are drawn from the same one, so they say the same.
 * Every string is plain text: the renderers escape it, and spell out what cannot be shown.
 */
import type { RowResult, Severity, StepVerdict } from "../../result/report.js";

/** A verdict or a severity. It is always shown as a word, never by colour alone. */
export type Mark = StepVerdict | Severity | RowResult["result"] | "not-run" | "error";

export type Span =
  | string
  | { readonly text: string; readonly style: "strong" | "code" | "muted" }
  /** A link to a heading of this document. */
  | { readonly text: string; readonly anchor: string }
  /** A link to a file, by a relative path with forward slashes. A PDF shows only the text. */
  | { readonly text: string; readonly file: string }
  | { readonly mark: Mark };

/** Ends a line. A line feed within a string is shown as an escape, like any control character. */
export const LINE_BREAK = { lineBreak: true } as const;

export type Inline = Span | typeof LINE_BREAK;
export type Text = Inline | readonly Inline[];

export interface Heading {
  readonly kind: "heading";
  /** Levels 1 and 2 are listed in the HTML's contents; every level is a bookmark of the PDF. */
  readonly level: 1 | 2 | 3;
  readonly text: string;
  /** Unique in the document: letters, digits, dots and hyphens. */
  readonly anchor?: string;
  readonly mark?: Mark;
  readonly startsPage?: boolean;
}

export interface Paragraph {
  readonly kind: "paragraph";
  readonly text: Text;
}

/** The verdict that a reader should see first. */
export interface Banner {
  readonly kind: "banner";
  readonly mark: Mark;
  readonly text: Text;
}

export interface List {
  readonly kind: "list";
  readonly items: readonly Text[];
}

export interface KeyValues {
  readonly kind: "key-values";
  readonly entries: readonly (readonly [key: string, value: Text])[];
}

export interface Row {
  readonly cells: readonly Text[];
  /** The filter for what did not pass hides it. */
  readonly passed?: boolean;
}

export interface Table {
  readonly kind: "table";
  /** Widths are relative. "INCONCLUSIVE" needs 13% of the whole. */
  readonly columns: readonly { readonly title: string; readonly width: number }[];
  readonly rows: readonly Row[];
}

export interface DiagramEvent {
  readonly step: string;
  readonly time: string;
  readonly frame: string;
  /** The side at which the arrow starts. Without it, the event is a box between the lifelines. */
  readonly from?: "left" | "right";
  readonly label: string;
  /** Lines below the arrow, such as timers. */
  readonly notes: readonly string[];
  readonly mark?: Mark;
  /** Drawn dashed: a message that was not seen, or that is no part of the test. */
  readonly isAside?: boolean;
}

export interface Diagram {
  readonly kind: "diagram";
  readonly title: string;
  readonly left: string;
  readonly right: string;
  readonly events: readonly DiagramEvent[];
}

export interface TreeNode {
  readonly name: string;
  readonly value?: string;
  readonly remarks?: readonly string[];
  readonly children?: readonly TreeNode[];
}

export interface Tree {
  readonly kind: "tree";
  readonly nodes: readonly TreeNode[];
}

export interface ListingLine {
  readonly offset: number;
  readonly pieces: readonly { readonly text: string; readonly isMarked: boolean }[];
}

/** Bytes of a message, as text or in hex. */
export interface Listing {
  readonly kind: "listing";
  readonly caption: string;
  readonly lines: readonly ListingLine[];
  /** The reader opens it. A PDF shows only its caption. */
  readonly isFolded?: boolean;
}

/** Blocks that the filter for what did not pass hides together. */
export interface Section {
  readonly kind: "section";
  readonly passed: boolean;
  readonly blocks: readonly Block[];
}

export type Block =
  Heading | Paragraph | Banner | List | KeyValues | Table | Diagram | Tree | Listing | Section;

/** A file inside the PDF that holds the data which the document shows. */
export interface Attachment {
  readonly name: string;
  readonly mediaType: string;
  readonly description: string;
  /** In pieces, and only when it is asked for. */
  readonly content: () => Iterable<string>;
}

export interface Document {
  readonly title: string;
  /** Printed on every page. */
  readonly id: string;
  /** Printed only where it is given. */
  readonly issued?: Date | undefined;
  /** What a PDF's metadata gives as its date where there is no date of issue. */
  readonly contentDate?: Date | undefined;
  /** Marks every page. */
  readonly isDraft?: boolean;
  readonly blocks: readonly Block[];
  readonly attachments?: readonly Attachment[];
}
