/** A step that stands for a generic procedure: which procedure it names, and the messages that it then has. */
import type { NodeSpec } from "../../rules/read/schema.js";
import { CLAUSE, STEP_LABEL, TABLE_ID } from "../document.js";
import type { KnownDefinitions } from "../known-definitions.js";

/** A generic procedure's steps are in a table of its third subclause. */
const BY_TABLE = new RegExp(String.raw`\btable (?=${CLAUSE}\.3-)(${TABLE_ID})`, "i");
const BY_CLAUSE = new RegExp(String.raw`\bprocedure\b.{0,200}?clause (${CLAUSE})`, "i");
const STEP_RANGE = new RegExp(
  String.raw`\bsteps (${STEP_LABEL})(?: ?- ?| to )(${STEP_LABEL}) (?:of|in|from|as)\b`,
  "i",
);
const DEEPEST_CALL = 8;

export interface InnerStep {
  /** Its name in the call's `with`. */
  readonly key: string;
  /** The key of the step that it answers. */
  readonly answers: string | undefined;
  readonly procedure: string;
  /** With what the procedures in between give it. */
  readonly spec: NodeSpec;
  readonly mayBeSkipped: boolean;
}

/** The table of the procedure that a text cites. */
export function citedProcedure(text: string): string | undefined {
  const clause = BY_CLAUSE.exec(text)?.[1];
  return BY_TABLE.exec(text)?.[1] ?? (clause && `${clause}.3-1`);
}

/** An imported procedure has the number of its table, and a shipped one that of its clause. */
export function procedureNamed(table: string, known: KnownDefinitions): string | undefined {
  return [table, table.replace(/\.3-1$/, "")].find((id) => known.procedure(id));
}

/** The message steps of a procedure, through its groups and the procedures that it calls. */
export function innerSteps(procedure: string, known: KnownDefinitions, depth = 0): InnerStep[] {
  const visit = (nodes: readonly NodeSpec[], mayBeSkipped: boolean): InnerStep[] =>
    nodes.flatMap((spec): InnerStep[] => {
      const { id, message, answers, either = [], parallel = [], optional = [], repeat = [] } = spec;
      if (message !== undefined) return [{ key: id ?? "", answers, procedure, spec, mayBeSkipped }];
      if (spec.procedure === undefined)
        return [
          ...visit([...either.flatMap(({ steps }) => steps), ...optional], true),
          ...visit([...parallel.flatMap(({ steps }) => steps), ...repeat], mayBeSkipped),
        ];
      const prefix = id === undefined ? "" : `${id}/`;
      return (depth < DEEPEST_CALL ? innerSteps(spec.procedure, known, depth + 1) : []).map((inner) => ({
        ...inner,
        key: prefix + inner.key,
        answers: inner.answers && prefix + inner.answers,
        spec: { ...inner.spec, ...spec.with?.[inner.key] },
        mayBeSkipped: mayBeSkipped || inner.mayBeSkipped,
      }));
    });
  return visit(known.procedure(procedure) ?? [], false);
}

/** A call runs the whole procedure, so a range of its steps will do only if it has all the messages. */
export function isWholeProcedure(text: string, steps: readonly InnerStep[]): boolean {
  const [, first = "0", last] = STEP_RANGE.exec(text) ?? [];
  const [from, to] = [Number.parseInt(first, 10), last === undefined ? Infinity : Number.parseInt(last, 10)];
  return steps.map(({ key }) => Number.parseInt(key, 10)).every((number) => from <= number && number <= to);
}
