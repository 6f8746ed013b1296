/**
 * Alternatives, options, repeats and parallel behaviour. Labels give the first two: steps of one number and several
 * letters are alternatives, and those of one letter an option. Exceptions and IF add the others. Each is a span of
 * steps, and spans must nest.
 */
import { groupBy } from "../../common/grouping.js";
import { STEP_LABEL, TABLE_ID } from "../document.js";
import { COMMENT, type DraftNode } from "../draft-model.js";
import { RADIO, type DraftStep, type DraftSteps, type StepContext } from "./draft-steps.js";
import { draftBranches, type Alternative } from "./draft-branches.js";
import { isUnchecked } from "./if-rows.js";

/** Of spans over the same steps, the earlier kind is the outer. */
const KINDS = ["either", "branch", "optional", "repeat", "parallel"] as const;

export interface Span {
  readonly kind: (typeof KINDS)[number];
  readonly first: number;
  readonly last: number;
  /** The exception that it comes from. */
  readonly text?: string;
  /** The steps of each table that runs in parallel to it. */
  readonly beside?: readonly DraftNode[][];
}

export interface NestingContext extends StepContext {
  /** The steps of another behaviour table. Nothing where the document has no such table. */
  readonly parallelSteps: (table: string) => DraftNode[] | undefined;
}

const RANGE = new RegExp(
  String.raw`\bsteps? (${STEP_LABEL})(?:(?: ?- ?| to | through | and )(${STEP_LABEL}))?`,
  "i",
);
const PARALLEL = /\bin parallel\b/i;
const TABLES = new RegExp(TABLE_ID, "g");
const REPEATED = /\b(?:may|can) be repeated|repeated (?:as|until|for each)/i;
const OPTIONAL = /\bonly (?:valid|performed|executed|take)|\boptional/i;
const BY_LETTER = /\bdepends?\b|lower case letter/i;

function spansOfLabels(labels: readonly string[], offset: number): Span[] {
  const spans: Span[] = [];
  const parts = labels.map((label) => /^(\d+[A-Z]*)([a-z])(.*)$/.exec(label));
  for (let first = 0, last = 0; first < labels.length; first = ++last) {
    const number = parts[first]?.[1];
    if (number === undefined) continue;
    while (parts[last + 1]?.[1] === number) last++;
    const branches = groupBy(parts.slice(first, last + 1), (part) => part?.[2]);
    if (branches.size > 1) spans.push({ kind: "either", first: offset + first, last: offset + last });
    let at = offset + first;
    for (const branch of branches.values()) {
      spans.push({
        kind: branches.size > 1 ? "branch" : "optional",
        first: at,
        last: at + branch.length - 1,
      });
      spans.push(
        ...spansOfLabels(
          branch.map((part) => part?.[3] ?? ""),
          at,
        ),
      );
      at += branch.length;
    }
  }
  return spans;
}

function contains(outer: Pick<Span, "first" | "last">, inner: Pick<Span, "first" | "last">): boolean {
  return outer.first <= inner.first && inner.last <= outer.last;
}

function isChoice({ kind }: Span): boolean {
  return kind !== "repeat" && kind !== "parallel";
}

class Brancher {
  spans: Span[];
  private readonly labels: string[];

  constructor(
    private readonly steps: readonly DraftStep[],
    private readonly context: NestingContext,
  ) {
    this.labels = steps.map(({ label }) => label);
    this.spans = spansOfLabels(this.labels, 0);
  }

  /** An IF decides the branch that it begins. Elsewhere it makes its own step an option. */
  ifClause(at: number): void {
    const step = this.steps[at];
    if (!step?.clause) return;
    const begun = this.spans.find(
      ({ kind, first }) => first === at && (kind === "branch" || kind === "optional"),
    );
    const hasEffect = this.steps.slice(at, (begun?.last ?? at) + 1).some(({ node }) => node);
    const { generalTodos } = this.context.tally;
    if (!begun && (step.clause.isElse || !step.node) && (step.node ?? step.text === ""))
      generalTodos.push(`Step ${step.label}: the labels do not show which steps its IF or ELSE governs`);
    if (!begun) this.spans.push({ kind: "optional", first: at, last: at });
    if (hasEffect && isUnchecked(step.clause))
      generalTodos.push(`Step ${step.label}: its condition is not checked: ${step.clause.condition}`);
  }

  /** `at` is the step that it stands before. */
  exception(text: string, at: number): void {
    const node = this.steps[at]?.node;
    if (node) node[COMMENT] = [node[COMMENT], text].filter(Boolean).join("\n");
    const fault = PARALLEL.test(text) ? this.parallel(text, at) : this.sentences(text);
    if (fault) this.context.tally.generalTodos.push(`${fault}. ${text}`);
  }

  /** Like the next two methods, it says what is wrong with the text, if anything is. */
  private sentences(text: string): string | undefined {
    // The radio leaves nothing in an IP capture.
    if (RADIO.test(text) && !RANGE.test(text)) return undefined;
    const sentences = text.split(/\. (?=[A-Z])/).filter((sentence) => RANGE.test(sentence));
    const faults = sentences.map((sentence) => this.sentence(sentence, text));
    return sentences.length === 0 ? "It is not understood" : faults.find(Boolean);
  }

  private parallel(text: string, at: number): string | undefined {
    const beside = (text.match(TABLES) ?? []).map(this.context.parallelSteps);
    if (beside.length === 0 || !beside.every((steps) => steps !== undefined))
      return RADIO.test(text) ? undefined : "It names no behaviour table that is at hand";
    const next = at < this.steps.length && /\b(?:below|next step|following step)\b/i.test(text);
    const range = RANGE.test(text) ? this.rangeOf(text) : next ? { first: at, last: at } : undefined;
    if (!range) return "It names steps that the table lacks";
    return this.add({ kind: "parallel", ...range, text, beside })
      ? undefined
      : "Its steps cut across a branch";
  }

  private rangeOf(text: string): Pick<Span, "first" | "last"> | undefined {
    const [, from = "", to = from] = RANGE.exec(text) ?? [];
    // A step that stands for a procedure has a range of labels, and an exception names one of its ends.
    const first = this.labels.findIndex((label) => label.split("-")[0] === from);
    const last = this.labels.findIndex((label) => label.split("-").includes(to));
    return first >= 0 && last >= first ? { first, last } : undefined;
  }

  private sentence(sentence: string, text: string): string | undefined {
    const kind = REPEATED.test(sentence) ? "repeat" : OPTIONAL.test(sentence) ? "optional" : undefined;
    const own = this.rangeOf(sentence);
    const range = own ?? this.rangeOf(text);
    if (!range) return "It names steps that the table lacks";
    if (!this.steps.slice(range.first, range.last + 1).some(({ node }) => node)) return undefined;
    const isLettered = this.spans.some(
      (span) => contains(span, range) && contains(range, span) && isChoice(span),
    );
    if (kind === undefined)
      return isLettered && BY_LETTER.test(sentence) ? undefined : "It is not understood";
    if ((kind === "repeat" || !isLettered) && !this.add({ kind, ...range, text }))
      return "Its steps cut across a branch";
    return own
      ? undefined
      : "Confirm: it names steps that the table lacks, and the steps that it names first stand in";
  }

  private add(span: Span): boolean {
    const fits = (other: Span): boolean =>
      other.last < span.first ||
      other.first > span.last ||
      contains(span, other) ||
      (contains(other, span) &&
        (other.kind !== "either" ||
          this.spans.some((one) => one.kind === "branch" && contains(other, one) && contains(one, span))));
    if (!this.spans.every(fits)) return false;
    // Steps such as 4a and 5a are one option, and not one each.
    const isPart = (other: Span): boolean =>
      other.kind === span.kind &&
      other.kind !== "parallel" &&
      contains(span, other) &&
      (other.kind === "optional" ? other.first === other.last : contains(other, span));
    this.spans = [...this.spans.filter((other) => !isPart(other)), span];
    return true;
  }

  nest(): DraftNode[] {
    // An exception over all the alternatives of a step lies around them, and not within the first.
    const rank = (span: Span): number =>
      !isChoice(span) &&
      this.spans.some((one) => one.kind === "either" && contains(one, span) && contains(span, one))
        ? -1
        : KINDS.indexOf(span.kind);
    const waiting = this.spans.toSorted((a, b) => a.first - b.first || b.last - a.last || rank(a) - rank(b));
    const build = (first: number, last: number): Alternative[] => {
      const items: Alternative[] = [];
      for (let at = first; at <= last; at++) {
        const span = waiting[0]?.first === at ? waiting.shift() : undefined;
        const { node, clause } = this.steps[at] ?? {};
        items.push({ clause, nodes: span ? this.wrap(span, build(at, span.last)) : node ? [node] : [] });
        at = span?.last ?? at;
      }
      return items;
    };
    return build(0, this.steps.length - 1).flatMap(({ nodes }) => nodes);
  }

  private wrap({ kind, first, beside = [] }: Span, items: readonly Alternative[]): DraftNode[] {
    const nodes = items.flatMap((item) => item.nodes);
    if (kind === "either") return draftBranches(items, false, this.context);
    if (kind === "optional")
      return draftBranches([{ nodes, clause: this.steps[first]?.clause }], true, this.context);
    if (kind === "repeat") return nodes.length === 0 ? [] : [{ repeat: nodes }];
    const blocks = [nodes, ...beside].filter((steps) => steps.length > 0);
    return blocks.length < 2 ? blocks.flat() : [{ parallel: blocks.map((steps) => ({ steps })) }];
  }
}

export function nestSteps(
  { steps, closing }: DraftSteps,
  context: NestingContext,
): { nodes: DraftNode[]; spans: readonly Span[] } {
  const brancher = new Brancher(steps, context);
  for (const at of steps.keys()) brancher.ifClause(at);
  for (const [at, { exceptions }] of steps.entries())
    for (const text of exceptions) brancher.exception(text, at);
  for (const text of closing) brancher.exception(text, steps.length);
  for (const { first, last } of brancher.spans.filter(isChoice))
    for (const message of steps.slice(first, last + 1).flatMap((step) => step.messages))
      message.mayBeSkipped = true;
  return { nodes: brancher.nest(), spans: brancher.spans };
}
