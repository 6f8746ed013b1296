/** A rule file while it is being drafted. */
import type { Party } from "../rules/model.js";
import type { NodeSpec, RowSpec, TableSpec } from "../rules/schema.js";

/** What is under this key becomes a comment in the file. */
export const COMMENT = Symbol("comment");

export type Commented<Spec> = Spec & { [COMMENT]?: string | undefined };
export type DraftRow = Commented<RowSpec>;
export type DraftTable = Commented<TableSpec>;
export type DraftNode = Commented<NodeSpec>;

/** The path of a to-do that is about no one field. Any field may have a child of this name. */
export const NO_FIELD = "unparsed";

export interface Count {
  converted: number;
  total: number;
}

/** What became of one file's rows and steps. */
export class Tally {
  readonly rows: Count = { converted: 0, total: 0 };
  readonly messageSteps: Count = { converted: 0, total: 0 };
  /** Those that belong to no row and no step. They become steps of their own, ahead of the test case's. */
  readonly generalTodos: string[] = [];

  count(what: "rows" | "messageSteps", isConverted: boolean): void {
    this[what].total++;
    if (isConverted) this[what].converted++;
  }
}

/** A message of the test case: a step, or one of the steps of a generic procedure that a step calls. */
export interface Message {
  /** What rules call it. */
  readonly key: string;
  readonly label: string;
  readonly text: string;
  readonly from: Party;
  readonly protocol: string;
  readonly start: string;
  /** The request that it answers, or for an ACK the response. */
  readonly answers?: Message | undefined;
  /** The peer's last request before it. */
  readonly peerRequest?: Message | undefined;
  /** Where its table and its `known-by` are written. */
  readonly spec: DraftNode;
  /** For a procedure's message: the procedure's own choice of table. */
  readonly given?: Pick<NodeSpec, "table" | "conditions">;
}
