/** What the screens draw on. It changes when an observation is saved, and as a followed capture grows. */
import { addTo, groupBy } from "../../common/grouping.js";
import type { ObservedMessage } from "../../flows/exchange.js";
import { MessageSearch } from "../../flows/hops/filter.js";
import { allMessages, listFlows, Trees, type Flow } from "../../flows/listing.js";
import type { Recording } from "../../flows/recording.js";
import { auditCapture } from "../../judge/audit/audit-capture.js";
import { UNCHECKED } from "../../judge/audit/findings.js";
import type { Setup } from "../../pipeline/setup.js";
import type { AuditFinding } from "../../result/audit.js";
import type { Report, Run } from "../../result/report.js";
import { valueAt, type Field } from "../../protocols/field.js";
import type { Message } from "../../protocols/message.js";

/** A message with its fields. */
export interface Decoded {
  readonly message: Message;
  readonly tree: Field;
  /** A tree that has every secret which lies in the message's bytes. */
  secrets(): Field;
}

/** A longer capture is audited only when the user asks, since the keys wait meanwhile. */
const AUDITED_UNASKED = 2000;

function isChunk({ protocol, start }: Message): boolean {
  return protocol === "msrp" && start === "SEND";
}

/** One recording. Nothing is listed or decoded until a screen asks for it. */
export class Capture {
  private readonly made: {
    flows?: readonly Flow[];
    messages?: readonly Message[];
    trees?: Trees;
    search?: MessageSearch;
    findings?: readonly AuditFinding[];
    findingsByFrame?: Map<number, AuditFinding[]>;
    chunks?: Map<string | undefined, Field[]>;
  } = {};

  constructor(
    readonly name: string,
    readonly recording: Recording,
    private readonly observedMessages: readonly ObservedMessage[],
    private readonly setup: Pick<Setup, "settings" | "ue">,
  ) {}

  get flows(): readonly Flow[] {
    return (this.made.flows ??= listFlows(this.recording));
  }

  get messages(): readonly Message[] {
    return (this.made.messages ??= allMessages(this.recording));
  }

  get search(): MessageSearch {
    return (this.made.search ??= new MessageSearch(this.recording, this.setup.ue));
  }

  get isAudited(): boolean {
    return this.made.findings !== undefined || this.messages.length <= AUDITED_UNASKED;
  }

  /** What breaks the core rules. */
  get findings(): readonly AuditFinding[] {
    const { settings, ue } = this.setup;
    return (this.made.findings ??= auditCapture(this.recording, settings, ue).findings.filter(
      ({ rule }) => rule !== UNCHECKED,
    ));
  }

  findingsOf({ last, start, protocol }: Message): readonly AuditFinding[] {
    if (!this.isAudited) return [];
    this.made.findingsByFrame ??= groupBy(this.findings, ({ frame }) => frame);
    // One frame may complete several messages.
    return (this.made.findingsByFrame.get(last.frame) ?? []).filter(
      ({ subject }) => !subject.startsWith(protocol.toUpperCase()) || subject.includes(start),
    );
  }

  decode(message: Message, tree = this.treeOf(message)): Decoded {
    // A secret may show only in a whole MSRP message, and yet lie in any of its chunks.
    const secrets = (): Field =>
      isChunk(message) ? { name: "", kind: "group", children: [tree, ...this.chunksLike(tree)] } : tree;
    return { message, tree, secrets };
  }

  /** The message that a report refers to by this number. */
  reported(id: number): Decoded | undefined {
    const observed = this.observedMessages[id];
    return observed && this.decode(observed.message, observed.tree);
  }

  private treeOf(message: Message): Field {
    return (this.made.trees ??= new Trees(this.recording)).of(message);
  }

  private chunksLike(tree: Field): readonly Field[] {
    const idOf = (chunk: Field): string | undefined => valueAt(chunk, "header/Message-ID");
    if (!this.made.chunks) {
      this.made.chunks = new Map();
      for (const chunk of this.messages.filter(isChunk).map((message) => this.treeOf(message)))
        addTo(this.made.chunks, idOf(chunk), chunk);
    }
    return this.made.chunks.get(idOf(tree)) ?? [];
  }
}

export interface Model {
  readonly report: Report;
  /** By name. A capture that could not be read is only in the report. */
  readonly captures: ReadonlyMap<string, Capture>;
  /** Where observations are saved, once that is known. */
  readonly observationsPath: string | undefined;
  /** Set while the capture is still being written. */
  readonly isFollowing?: boolean;
}

export function runAt(model: Model, index: number): { run: Run; capture: Capture } {
  const run = model.report.runs[index];
  const capture = run && model.captures.get(run.capture);
  if (!capture) throw new RangeError(`the report has no run ${index}`);
  return { run, capture };
}
