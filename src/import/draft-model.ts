/** A rule file while it is being drafted. */
import type { Party } from "../rules/model.js";
import type { NodeSpec, RowSpec, RowsSpec, RuleFileSpec, TableSpec } from "../rules/read/schema.js";

/** What is under this key becomes a comment in the file. */
export const COMMENT = Symbol("comment");

export type Commented<Spec> = Spec & { [COMMENT]?: string | undefined };
export type DraftRow = Commented<RowSpec>;
export type DraftTable = Commented<TableSpec>;
export type DraftNode = Commented<NodeSpec>;

/** A rule file without its format and its declarations, which are added last. */
export type Content = Omit<RuleFileSpec, "format">;

/** The path of a to-do that is about no one field. Any field may have a child of this name. */
export const NO_FIELD = "unparsed";

export function addTableTodo(rows: RowsSpec, todo: string): RowsSpec {
  return Object.assign(rows, { [NO_FIELD]: [rows[NO_FIELD] ?? [], { todo }].flat() });
}

export interface Count {
  converted: number;
  total: number;
}

/** What became of one file's rows and steps, and what the file must declare. */
export class Tally {
  readonly rows: Count = { converted: 0, total: 0 };
  readonly messageSteps: Count = { converted: 0, total: 0 };
  readonly parameters: NonNullable<Content["parameters"]> = {};
  readonly timers: NonNullable<Content["timers"]> = {};
  /** Those that belong to no row and no step. They become steps of their own, ahead of the test case's. */
  readonly generalTodos: string[] = [];

  /** Takes the general to-dos as steps. They go ahead of every branch, so that no run can miss them. */
  takeTodoSteps(): DraftNode[] {
    return [...new Set(this.generalTodos.splice(0))].map((todo, index) => ({
      id: `to-do-${index + 1}`,
      todo,
    }));
  }

  count(what: "rows" | "messageSteps", isConverted: boolean): void {
    this[what].total++;
    if (isConverted) this[what].converted++;
  }
}

/** A message of the test case: a step, or one of the steps of a generic procedure that a step calls. */
export interface Message {
  /** What rules call it. */
  readonly key: string;
  /** The behaviour table that it stands in, and its step's label there. */
  readonly behaviour: string;
  readonly label: string;
  /** Inside a procedure: the table or clause of that procedure, and the label there. */
  readonly inner?: { readonly procedure: string; readonly label: string };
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
  /** For a procedure's message: what the procedure itself says of it. */
  readonly given?: NodeSpec;
  /** It lies in an option or an alternative. */
  mayBeSkipped?: boolean;
}
