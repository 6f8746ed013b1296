/** The alternatives at one step, to an `either` or an `optional`, with the PICS that close each branch. */
import type { BranchSpec } from "../../rules/read/schema.js";
import { declareParameter } from "../declarations.js";
import type { DraftNode } from "../draft-model.js";
import type { StepContext } from "./draft-steps.js";
import { waysToMissAll, type IfClause, type Pics } from "./if-rows.js";

export interface Alternative {
  readonly nodes: DraftNode[];
  /** That of its first step. */
  readonly clause: IfClause | undefined;
}

const PICS_PARAMETER = {
  text: "A PICS that an imported step names",
  kind: "boolean",
  "lab-only": true,
} as const;

function hasRequest(nodes: readonly DraftNode[] = []): boolean {
  return nodes.some(
    ({ message, answers, procedure, either = [], parallel = [], optional, repeat }) =>
      (answers === undefined && (message ?? procedure) !== undefined) ||
      [optional, repeat, ...[...either, ...parallel].map(({ steps }) => steps)].some(hasRequest),
  );
}

/** Where a capture cannot show which branch was taken, more than one such branch is a dead end. */
function isSilent({ steps, pics }: BranchSpec): boolean {
  return !pics && !hasRequest(steps) && steps[0]?.message === undefined;
}

/** An ELSE holds only where the conditions before it do not. */
function picsOf(index: number, all: readonly Alternative[], { tally }: StepContext): Pics | undefined {
  const { clause, nodes = [] } = all[index] ?? {};
  const earlier = all
    .slice(0, index)
    .map((one) => one.clause?.pics)
    .filter((pics) => pics !== undefined);
  if (!clause?.isElse || earlier.length === 0) return clause?.pics;
  const [way, ...others] = waysToMissAll(earlier) ?? [];
  if (way && others.length === 0) return { ...way, ...clause.pics };
  tally.generalTodos.push(
    `Step ${nodes[0]?.id ?? "…"}: its ELSE is not checked, so any UE may take this branch`,
  );
  return clause.pics;
}

/** `isOption` says that the steps may be left out, unless a PICS demands them. */
export function draftBranches(
  all: readonly Alternative[],
  isOption: boolean,
  context: StepContext,
): DraftNode[] {
  const { known, tally } = context;
  if (all.every(({ nodes }) => nodes.length === 0)) return [];
  const branches = all.map(({ nodes: steps }, index): BranchSpec => {
    const pics = picsOf(index, all, context);
    return pics ? { pics, steps } : { steps };
  });
  const conditions = branches.map(({ pics }) => pics).filter((pics) => pics !== undefined);
  for (const name of conditions.flatMap(Object.keys)) declareParameter(name, PICS_PARAMETER, known, tally);
  // A UE that meets none of the conditions takes none of the steps.
  const skips = conditions.length === branches.length ? (waysToMissAll(conditions) ?? [undefined]) : [];
  if (isOption && skips.length === 0) return [{ optional: all.flatMap(({ nodes }) => nodes) }];
  const either = [...branches, ...skips.map((pics) => ({ pics, steps: [] }))];
  if (either.filter(isSilent).length < 2) return [{ either }];
  const filled = branches.filter(({ steps }) => steps.length > 0);
  const starts = filled.map(({ steps }) => steps[0]?.id ?? "…").join(", ");
  tally.generalTodos.push(
    `No request tells the alternatives at steps ${starts} apart, so each is drafted as an option`,
  );
  return filled.map(({ steps }) => ({ optional: steps }));
}
