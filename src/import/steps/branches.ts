/**
 * Alternatives, options and repeats. Labels give the first two: steps of one number and several letters are
 * alternatives, and those of one letter an option. Exceptions add options and repeats. Each is a span of steps, and
 * spans must nest.
 */
import { groupBy } from "../../common/grouping.js";
import { STEP_LABEL } from "../document.js";
import { COMMENT, type DraftNode, type Tally } from "../draft-model.js";
import type { DraftStep, DraftSteps } from "./draft-steps.js";

/** Of spans over the same steps, the earlier kind is the outer. */
const KINDS = ["either", "branch", "optional", "repeat"] as const;

export interface Span {
  readonly kind: (typeof KINDS)[number];
  readonly first: number;
  readonly last: number;
  /** The exception that it comes from. */
  readonly text?: string;
}

const RANGE = new RegExp(
  String.raw`\bsteps? (${STEP_LABEL})(?:(?: ?- ?| to | through | and )(${STEP_LABEL}))?`,
  "i",
);
const RADIO = /\b(?:E-UTRA|EPC|RRC|NR|5GC)\b/;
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

class Brancher {
  spans: Span[];
  private readonly labels: string[];

  constructor(
    private readonly steps: readonly DraftStep[],
    private readonly tally: Tally,
  ) {
    this.labels = steps.map(({ label }) => label);
    this.spans = spansOfLabels(this.labels, 0);
  }

  exception(text: string, node: DraftNode | undefined): void {
    if (node) node[COMMENT] = [node[COMMENT], text].filter(Boolean).join("\n");
    // The radio leaves nothing in an IP capture.
    if (RADIO.test(text) && !RANGE.test(text)) return;
    const sentences = text.split(/\. (?=[A-Z])/).filter((sentence) => RANGE.test(sentence));
    const faults = sentences.map((sentence) => this.sentence(sentence, text));
    const fault = sentences.length === 0 ? "It is not understood" : faults.find(Boolean);
    if (fault) this.tally.generalTodos.push(`${fault}. ${text}`);
  }

  private rangeOf(text: string): Pick<Span, "first" | "last"> | undefined {
    const [, from = "", to = from] = RANGE.exec(text) ?? [];
    const [first, last] = [this.labels.indexOf(from), this.labels.indexOf(to)];
    return first >= 0 && last >= first ? { first, last } : undefined;
  }

  /** Says what is wrong with it, if anything is. */
  private sentence(sentence: string, text: string): string | undefined {
    const kind = REPEATED.test(sentence) ? "repeat" : OPTIONAL.test(sentence) ? "optional" : undefined;
    const own = this.rangeOf(sentence);
    const range = own ?? this.rangeOf(text);
    if (!range) return "It names steps that the table lacks";
    const isLettered = this.spans.some(
      (span) => contains(span, range) && contains(range, span) && span.kind !== "repeat",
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
      contains(span, other) &&
      (other.kind === "optional" ? other.first === other.last : contains(other, span));
    this.spans = [...this.spans.filter((other) => !isPart(other)), span];
    return true;
  }

  nest(): DraftNode[] {
    const rank = ({ kind, text, first, last }: Span): number =>
      kind === "repeat" &&
      text &&
      this.spans.some((one) => one.kind === "either" && one.first === first && one.last === last)
        ? -1
        : KINDS.indexOf(kind);
    const waiting = this.spans.toSorted((a, b) => a.first - b.first || b.last - a.last || rank(a) - rank(b));
    const build = (first: number, last: number): DraftNode[][] => {
      const items: DraftNode[][] = [];
      for (let at = first; at <= last; at++) {
        const span = waiting[0]?.first === at ? waiting.shift() : undefined;
        items.push(
          span
            ? wrap(span, build(at, span.last), this.tally)
            : this.steps.slice(at, at + 1).map(({ node }) => node),
        );
        at = span?.last ?? at;
      }
      return items;
    };
    return build(0, this.steps.length - 1).flat();
  }
}

function hasRequest(nodes: readonly DraftNode[] = []): boolean {
  return nodes.some(
    ({ message, answers, procedure, either = [], optional, repeat }) =>
      (answers === undefined && (message ?? procedure) !== undefined) ||
      [optional, repeat, ...either.map(({ steps }) => steps)].some(hasRequest),
  );
}

function wrap({ kind }: Span, items: DraftNode[][], tally: Tally): DraftNode[] {
  if (kind === "branch") return items.flat();
  if (kind !== "either") return [{ [kind]: items.flat() }];
  if (items.filter((steps) => !hasRequest(steps)).length < 2)
    return [{ either: items.map((steps) => ({ steps })) }];
  const starts = items.map((steps) => steps[0]?.id ?? "…").join(", ");
  tally.generalTodos.push(
    `No request tells the alternatives at steps ${starts} apart, so each is drafted as an option`,
  );
  return items.map((optional) => ({ optional }));
}

export function nestSteps(
  { steps, closing }: DraftSteps,
  tally: Tally,
): { nodes: DraftNode[]; spans: readonly Span[] } {
  const brancher = new Brancher(steps, tally);
  for (const { exceptions, node } of steps) for (const text of exceptions) brancher.exception(text, node);
  for (const text of closing) brancher.exception(text, undefined);
  return { nodes: brancher.nest(), spans: brancher.spans };
}
