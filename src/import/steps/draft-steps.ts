/** Each row of the main behaviour table, to a step. How the steps branch and repeat is for branches.ts. */
import type { Party } from "../../rules/model.js";
import type { NodeSpec } from "../../rules/schema.js";
import { CLAUSE, STEP_LABEL } from "../document.js";
import type { DraftNode, Message, Tally } from "../draft-model.js";
import type { KnownDefinitions } from "../known-definitions.js";
import { isVoid, type StepRow } from "../tables.js";

export interface DraftStep {
  readonly label: string;
  readonly text: string;
  readonly node: DraftNode;
  /** The exceptions that stand before it. */
  readonly exceptions: readonly string[];
}

export interface DraftSteps {
  readonly steps: readonly DraftStep[];
  readonly messages: readonly Message[];
  /** The exceptions after the last step. */
  readonly closing: readonly string[];
}

const LABEL = new RegExp(`^${STEP_LABEL}(?:-${STEP_LABEL})?$`);
const MESSAGE = /^(SIP|MSRP|HTTP)(?:\/[\d.]+)?:? ([A-Z]+|[2-6]\d\d)(?: \(?[A-Za-z -]{1,40}\)?)?$/;
/** A generic procedure's steps are in the first table of its third clause. */
export const PROCEDURE = new RegExp(String.raw`Table (${CLAUSE})\.3-1\b`);
const STEP_RANGE = /\bsteps (\d{1,3})\w{0,8}(?: ?- ?| to )(\d+)/i;

function senderOf(direction: string): Party | undefined {
  if (/^(?:-+>|→)$/.test(direction)) return "UE";
  return /^(?:<-+|←)$/.test(direction) ? "SS" : undefined;
}

/** The letters of a label, which name its branch. */
function branchOf(label: string): string {
  return label.replace(/[^a-z]/g, "");
}

class StepDrafter {
  readonly steps: DraftStep[] = [];
  readonly messages: Message[] = [];
  exceptions: string[] = [];
  private readonly labels = new Set<string>();
  private readonly answered = new Set<Message>();

  constructor(
    private readonly purposes: ReadonlySet<string>,
    private readonly known: KnownDefinitions,
    private readonly tally: Tally,
  ) {}

  add(row: StepRow): void {
    if (row.label === "" && row.message === "") this.exceptions.push(row.text);
    if ((row.label === "" && row.message === "") || isVoid(row.text)) return;
    const isLabelled = LABEL.test(row.label) && !this.labels.has(row.label);
    const label = isLabelled ? row.label : `row-${this.steps.length + 1}`;
    this.labels.add(label);
    if (!isLabelled) this.remark(label, `its label "${row.label}" is missing, unreadable or used twice`);
    if (/\bIF\b.*\bTHEN\b/.test(row.text.slice(0, 1000)))
      this.remark(label, `its condition is not checked: ${row.text}`);

    const node: DraftNode = { id: label };
    const understood = this.understand(row, label, node);
    if (row.message !== "" || PROCEDURE.test(row.text)) this.tally.count("messageSteps", understood);
    if (!understood)
      node.todo = [row.text, row.direction, row.message, row.verdict].filter(Boolean).join(" | ") || label;
    const tp = row.purposes.filter((id) => this.purposes.has(id));
    if (tp.length > 0) node.tp = tp;
    if (tp.length < row.purposes.length)
      this.remark(label, `not all of its test purposes (${row.purposes.join(", ")}) are stated`);
    this.steps.push({ label, text: row.text, node, exceptions: this.exceptions });
    this.exceptions = [];
  }

  private remark(label: string, text: string): void {
    this.tally.generalTodos.push(`Step ${label}: ${text}`);
  }

  private understand(row: StepRow, label: string, node: DraftNode): boolean {
    // The verdict F is for what must not happen, which no kind of step says.
    if (row.verdict === "F") return false;
    if (row.message !== "" || row.direction !== "") return this.message(row, label, node);
    if (PROCEDURE.test(row.text)) return this.procedure(row, label, node);
    const isAtUser = /\bMMI\b|\buser\b/i.test(row.text) && !/\bprocedure\b/i.test(row.text);
    if (isAtUser && /^Check\b/i.test(row.text))
      node.observe = row.text.replace(/^Check ?:? ?/i, "") || row.text;
    else if (isAtUser && /^(?:Make|(?:The )?\w{0,10} ?user)\b/i.test(row.text)) node.action = row.text;
    return (node.observe ?? node.action) !== undefined;
  }

  private message({ message, direction, text }: StepRow, label: string, node: DraftNode): boolean {
    const [, protocol, start] = MESSAGE.exec(message) ?? [];
    const from = senderOf(direction);
    if (!protocol || !start || !from || this.known.isTolerated(protocol, start)) return false;
    const needsRequest = /^\d|^ACK$/.test(start);
    const answers = needsRequest ? this.awaiting(protocol, from, start, label) : undefined;
    if (needsRequest && !answers) return false;
    if (answers) this.answered.add(answers);
    Object.assign(
      node,
      text && { text },
      { from, message: `${protocol} ${start}` },
      answers && { answers: answers.key },
    );
    this.push({ key: label, label, text, from, protocol, start, answers, spec: node });
    return true;
  }

  /** The peer's last request without a response; for an ACK, its last response to an INVITE. */
  private awaiting(protocol: string, from: Party, start: string, label: string): Message | undefined {
    return this.messages.findLast(
      (other) =>
        other.protocol === protocol &&
        other.from !== from &&
        !this.answered.has(other) &&
        branchOf(label).startsWith(branchOf(other.label)) &&
        (start === "ACK" ? other.answers?.start === "INVITE" : other.answers === undefined),
    );
  }

  private procedure({ text }: StepRow, label: string, node: DraftNode): boolean {
    const id = PROCEDURE.exec(text)?.[1] ?? "";
    const inner = this.known.procedure(id);
    if (!inner) return false;
    const [, first = "0", last = "Infinity"] = STEP_RANGE.exec(text) ?? [];
    const numbers = inner.map((step) => Number.parseInt(step.id ?? "", 10));
    if (numbers.some((number) => number < Number(first) || number > Number(last))) return false;
    Object.assign(node, { text, procedure: id });
    const own = new Map<string | undefined, Message>();
    for (const step of inner)
      own.set(step.id, this.innerMessage(step, { label, text, node }, own.get(step.answers ?? "")));
    return true;
  }

  private innerMessage(
    step: NodeSpec,
    caller: Omit<DraftStep, "exceptions">,
    answers: Message | undefined,
  ): Message {
    const [protocol = "", start = ""] = step.message?.split(" ") ?? [];
    const { label, text, node } = caller;
    const message = {
      key: `${label}/${step.id ?? ""}`,
      label,
      text: answers ? "" : text,
      from: step.from ?? "UE",
      protocol,
      start,
      answers,
      spec: {},
      given: step,
    };
    if (step.message === undefined || step.id === undefined) return message;
    node.with = { ...node.with, [step.id]: message.spec };
    const pushed = this.push(message);
    this.answered.add(pushed);
    return pushed;
  }

  private push(message: Message): Message {
    const peerRequest = this.messages.findLast((other) => other.from !== message.from && !other.answers);
    const complete = { ...message, peerRequest };
    this.messages.push(complete);
    return complete;
  }
}

export function draftSteps(
  rows: readonly StepRow[],
  purposes: ReadonlySet<string>,
  known: KnownDefinitions,
  tally: Tally,
): DraftSteps {
  const drafter = new StepDrafter(purposes, known, tally);
  for (const row of rows) drafter.add(row);
  return { steps: drafter.steps, messages: drafter.messages, closing: drafter.exceptions };
}
