/** Each row of a behaviour table, to a step. How the steps branch and repeat is for branches.ts. */
import { parseDurationMs } from "../../common/duration.js";
import { parseMessageName } from "../../protocols/protocols.js";
import type { Party } from "../../rules/model.js";
import { STEP_LABEL } from "../document.js";
import { COMMENT, type DraftNode, type Message, type Tally } from "../draft-model.js";
import type { KnownDefinitions } from "../known-definitions.js";
import { isVoid, type BehaviourTable, type StepRow } from "../tables.js";
import { splitIf, type IfClause } from "./if-rows.js";
import { citedProcedure, innerSteps, isWholeProcedure, procedureNamed } from "./procedure-calls.js";
import { dispositionRows } from "./step-prose.js";

export interface DraftStep {
  /** As in its table. */
  readonly label: string;
  readonly text: string;
  /** Missing where the row asks for nothing that a capture or the operator could see. */
  readonly node: DraftNode | undefined;
  readonly messages: readonly Message[];
  readonly clause: IfClause | undefined;
  /** The exceptions that stand before it. */
  readonly exceptions: readonly string[];
}

export interface DraftSteps {
  readonly steps: readonly DraftStep[];
  readonly messages: readonly Message[];
  /** The exceptions after the last step. */
  readonly closing: readonly string[];
}

export interface StepContext {
  readonly purposes: ReadonlySet<string>;
  readonly known: KnownDefinitions;
  readonly tally: Tally;
}

export const RADIO = /\b(?:E-UTRA|EPC|EPS|RRC|NR|5GC)(?![a-z])|\bRRC[A-Z_]/;
const LABEL = new RegExp(`^${STEP_LABEL}(?:-${STEP_LABEL})?$`);
const MESSAGE = /^(SIP|MSRP|HTTP)(?:\/[\d.]+)?:? ([A-Z]+|[1-6]\d\d)(?: \(?[A-Za-z -]{1,40}\)?)?$/;
const TIME_LIMIT = /\b(?:within|in|for|during)(?: the next)? (\d[\d.]{0,8} ?[a-z]{1,12})\b/;
const NAMED_TIMER = /\b[Tt]imer (T\w{1,10})/;

function senderOf(direction: string): Party | undefined {
  if (/^(?:-+>|→)$/.test(direction)) return "UE";
  return /^(?:<-+|←)$/.test(direction) ? "SS" : undefined;
}

function messageOf(cell: string): { protocol: string; start: string } | undefined {
  const [, protocol = "MONP", start = cell] = MESSAGE.exec(cell) ?? [];
  return parseMessageName(`${protocol} ${start}`) && { protocol, start };
}

function isAnswer(start: string): boolean {
  return /^\d|^ACK$/.test(start);
}

/** The letters of a label, which name its branch. */
function branchOf(label: string): string {
  return label.replace(/[^a-z]/g, "");
}

/** The radio, and an SS that merely waits, leave nothing in an IP capture. A row with a verdict is never dropped. */
function leavesNoTrace({ ownText, message, verdict }: StepRow, known: KnownDefinitions): boolean {
  if (verdict !== "" || /\b(?:SIP|MSRP|HTTP|MMI|[Uu]ser)\b/.test(`${ownText} ${message}`)) return false;
  const cited = citedProcedure(ownText);
  if (cited !== undefined && procedureNamed(cited, known) !== undefined) return false;
  return (
    RADIO.test(`${ownText} ${message}`) || (message === "" && /^(?:The )?SS waits \d+ ?\w+\.?$/.test(ownText))
  );
}

class StepDrafter {
  readonly steps: DraftStep[] = [];
  readonly messages: Message[] = [];
  exceptions: string[] = [];
  private readonly labels = new Set<string>();
  private readonly answered = new Set<Message>();

  constructor(
    private readonly behaviour: string,
    private readonly prefix: string,
    private readonly context: StepContext,
  ) {}

  add(row: StepRow): void {
    if (row.label === "" && row.message === "") {
      this.exceptions.push(row.text);
      return;
    }
    const isLabelled = LABEL.test(row.label) && !this.labels.has(row.label);
    const label = isLabelled ? row.label : `row-${this.steps.length + 1}`;
    this.labels.add(label);
    const { clause, rest } = splitIf(row.text);
    const isEmpty = isVoid(row.text) || (clause !== undefined && rest === "" && row.message === "");
    const isDropped = isEmpty || leavesNoTrace(row, this.context.known);
    if (!isLabelled && !isDropped)
      this.remark(label, `its label "${row.label}" is missing, unreadable or used twice`);

    const before = this.messages.length;
    const node = isDropped ? undefined : this.node(row, rest, label);
    const { exceptions } = this;
    this.steps.push({ label, text: rest, node, messages: this.messages.slice(before), clause, exceptions });
    this.exceptions = [];
  }

  private node(row: StepRow, text: string, label: string): DraftNode {
    const { purposes, tally } = this.context;
    const node: DraftNode = { id: this.prefix + label };
    if (/\bIF\b.*\bTHEN\b|\bELSE\b/.test(text.slice(0, 1000)))
      this.remark(label, `its condition is not checked: ${row.text}`);
    if (text !== row.text) node[COMMENT] = row.text;
    const understood = this.understand({ ...row, text }, label, node);
    if (row.message !== "" || citedProcedure(text) !== undefined) tally.count("messageSteps", understood);
    if (!understood)
      node.todo = [row.text, row.direction, row.message, row.verdict].filter(Boolean).join(" | ") || label;
    const tp = row.purposes.filter((id) => purposes.has(id));
    if (tp.length > 0) node.tp = tp;
    if (tp.length < row.purposes.length)
      this.remark(label, `not all of its test purposes (${row.purposes.join(", ")}) are stated`);
    return node;
  }

  private remark(label: string, text: string): void {
    this.context.tally.generalTodos.push(`Step ${this.prefix}${label}: ${text}`);
  }

  private understand(row: StepRow, label: string, node: DraftNode): boolean {
    const { text } = row;
    const isForbidden = row.verdict === "F";
    if (row.message !== "" || row.direction !== "")
      return isForbidden ? this.forbidden(row, label, node) : this.message(row, label, node);
    if (citedProcedure(text) !== undefined) return !isForbidden && this.call(text, label, node);
    if (!/\bMMI\b|\buser\b/i.test(text) || /\bprocedure\b/i.test(text)) return false;
    const question = text.replace(/^Check ?:? ?/i, "");
    if (/^Check\b/i.test(text))
      node.observe = isForbidden ? `The answer must be no: ${question}` : question || text;
    else if (!isForbidden && /^(?:Make|(?:The )?\w{0,10} ?user)\b/i.test(text)) node.action = text;
    return (node.observe ?? node.action) !== undefined;
  }

  /** The verdict F is for a message that must not come. */
  private forbidden({ message, direction, text }: StepRow, label: string, node: DraftNode): boolean {
    const { protocol, start = "" } = messageOf(message) ?? {};
    if (protocol === undefined || isAnswer(start) || senderOf(direction) !== "UE") return false;
    const knownBy = dispositionRows(text);
    const within = this.timeLimit(text, label);
    Object.assign(
      node,
      text && { text },
      { from: "UE", never: `${protocol} ${start}` },
      Object.keys(knownBy).length > 0 && { "known-by": knownBy },
      within !== undefined && { within },
    );
    if (within === undefined) this.remark(label, "Confirm: it states no time, so the guard time applies");
    return true;
  }

  /** The timer that a text names, or a new one for the time that it states. */
  private timeLimit(text: string, label: string): string | undefined {
    const { known, tally } = this.context;
    const named = NAMED_TIMER.exec(text)?.[1];
    if (named !== undefined && known.has("timers", named)) return named;
    const time = TIME_LIMIT.exec(text)?.[1] ?? "";
    if (!parseDurationMs(time)) return undefined;
    const [name, source] = [`${this.behaviour}-step-${label}`, `Table ${this.behaviour}`];
    tally.timers[name] = { text: `How long step ${label} watches for its message`, default: time, source };
    return name;
  }

  private message({ message, direction, text }: StepRow, label: string, node: DraftNode): boolean {
    const { protocol, start = "" } = messageOf(message) ?? {};
    const from = senderOf(direction);
    if (protocol === undefined || !from) return false;
    const answers = isAnswer(start) ? this.awaiting(protocol, from, start, label) : undefined;
    if (isAnswer(start) && !answers) return false;
    // A final response is still due after a provisional one, and in each other branch.
    if (answers && !start.startsWith("1") && branchOf(label) === branchOf(answers.label))
      this.answered.add(answers);
    Object.assign(
      node,
      text && { text },
      { from, message: `${protocol} ${start}` },
      answers && { answers: answers.key },
    );
    this.push({ key: this.prefix + label, label, text, from, protocol, start, answers, spec: node });
    return true;
  }

  /** The peer's last request without a response; for an ACK, its last final response to an INVITE. */
  private awaiting(protocol: string, from: Party, start: string, label: string): Message | undefined {
    return this.messages.findLast(
      (other) =>
        other.protocol === protocol &&
        other.from !== from &&
        !this.answered.has(other) &&
        branchOf(label).startsWith(branchOf(other.label)) &&
        (start === "ACK"
          ? other.answers?.start === "INVITE" && !other.start.startsWith("1")
          : other.answers === undefined),
    );
  }

  private call(text: string, label: string, node: DraftNode): boolean {
    const { known } = this.context;
    const procedure = procedureNamed(citedProcedure(text) ?? "", known);
    if (procedure === undefined) return false;
    const steps = innerSteps(procedure, known);
    if (!isWholeProcedure(text, steps)) return false;
    Object.assign(node, { text, procedure });
    const byKey = new Map<string | undefined, Message>();
    for (const { key, spec: given, mayBeSkipped, ...step } of steps) {
      const [protocol = "", ...start] = given.message?.split(" ") ?? [];
      const answers = step.answers === undefined ? undefined : byKey.get(step.answers);
      const message = this.push({
        key: `${this.prefix}${label}/${key}`,
        label,
        inner: { procedure: step.procedure, label: given.id ?? "" },
        text: answers ? "" : text,
        from: given.from ?? "UE",
        protocol,
        start: start.join(" "),
        answers,
        spec: {},
        given,
        mayBeSkipped,
      });
      node.with = { ...node.with, [key]: message.spec };
      byKey.set(key, message);
      this.answered.add(message);
    }
    return true;
  }

  private push(message: Omit<Message, "behaviour">): Message {
    const peerRequest = this.messages.findLast((other) => other.from !== message.from && !other.answers);
    const complete = { ...message, behaviour: this.behaviour, peerRequest };
    this.messages.push(complete);
    return complete;
  }
}

/** `prefix` keeps the labels of a parallel behaviour apart from those of the main one. */
export function draftSteps({ id, rows }: BehaviourTable, prefix: string, context: StepContext): DraftSteps {
  const drafter = new StepDrafter(id, prefix, context);
  for (const row of rows) drafter.add(row);
  return { steps: drafter.steps, messages: drafter.messages, closing: drafter.exceptions };
}
