/**
 * A specimen while it is edited. Every edit is a splice at a span of the decoded tree. It is carried outwards
 * to the bytes on the wire, through encryption and chunks, and leaves lengths and signatures true.
 */
import { ObservedMessage } from "../../src/flows/exchange.js";
import { evaluate, type Outcome, type EvaluationContext } from "../../src/judge/evaluation/evaluate.js";
import { locate } from "../../src/judge/evaluation/locate.js";
import { computed } from "../../src/protocols/build-field.js";
import { decodeBody } from "../../src/protocols/decode.js";
import { fieldAt, valueAt, walkFields, type Field, type Span } from "../../src/protocols/field.js";
import { bytesOf, derived, latin1Of, sizeOf } from "../../src/protocols/spans.js";
import { isRequestStep, stepAnswersTo, type Predicate, type MessageStep } from "../../src/rules/model.js";
import type { FieldPath, Segment } from "../../src/rules/path.js";
import type { Line, Script } from "../support/script.js";
import { cipherValue, encryptUri, sealPayload, signParts, type TestKey } from "../support/sealing.js";
import { Untaught, type BoundStep, type Specimen } from "./bench.js";
import { bigEndian, contains, isMsrp, spliced, takeApart, writeContent } from "./wire.js";

/** Of an IE with a length: its identifier, and two octets. */
const IE_HEADER_OCTETS = 3;
export const BINARY_PARTS = ["signalling", "payload"];

export class Draft {
  readonly script: Script;
  private readonly decoded = new Map<BoundStep, { state: string[]; observed: ObservedMessage }>();

  constructor(readonly specimen: Specimen) {
    this.script = specimen.script.copy();
    for (const boundStep of specimen.boundSteps)
      this.decoded.set(boundStep, { state: this.stateOf(boundStep), observed: boundStep.observed });
  }

  line(boundStep: BoundStep): Line {
    return this.script.lines[boundStep.at];
  }

  tree(boundStep: BoundStep): Field {
    return this.observed(boundStep).tree;
  }

  fields(boundStep: BoundStep, segments: readonly Segment[]): readonly Field[] {
    return locate(this.tree(boundStep), segments).fields;
  }

  /** The message that a rule of `slot` means by a role or a step. */
  resolve(boundStep: BoundStep, reference: FieldPath["message"]): BoundStep | undefined {
    const { boundSteps } = this.specimen;
    const latest = (test: (step: MessageStep) => boolean) =>
      boundSteps.slice(0, boundSteps.indexOf(boundStep)).findLast(({ step }) => test(step));
    if (typeof reference !== "string")
      return latest((step) => reference.steps.some((name) => stepAnswersTo(step, name)));
    const invite = boundSteps.find(({ step }) => step.start === "INVITE");
    const answer = boundSteps.find(({ step }) => invite && step.answers === invite.step.key);
    const [own, peer] = invite?.step.from === boundStep.step.from ? [invite, answer] : [answer, invite];
    const answered = latest(({ key }) => key === boundStep.step.answers);
    return {
      self: boundStep,
      request: answered ? this.resolve(answered, "request") : boundStep,
      "peer-request": latest((step) => isRequestStep(step) && step.from !== boundStep.step.from),
      invite,
      "invite-response": answer,
      "own-sdp": own,
      "peer-sdp": peer,
      "first-chunk": boundStep.chunks[0],
      "previous-chunk": boundStep.chunks[boundStep.chunks.indexOf(boundStep) - 1],
      "token-response": undefined,
    }[reference];
  }

  context(boundStep: BoundStep): EvaluationContext {
    return {
      settings: this.specimen.bench.setup.settings,
      messages: (reference) =>
        [this.resolve(boundStep, reference) ?? []].flat().map((one) => this.observed(one)),
      earlierRequests: () => [],
      clocks: () => [this.line(boundStep).time],
    };
  }

  /** Guides the edits. What a mutant must lead to is never taken from it. */
  state(boundStep: BoundStep, predicate: Predicate): Outcome["state"] {
    return evaluate(predicate, this.context(boundStep)).state;
  }

  splice(boundStep: BoundStep, span: Span, text: string): void {
    const tree = this.tree(boundStep);
    const body = fieldAt(tree, "body")?.span;
    const edited = withTrueIeLengths(spliced(span, text), tree, span, text.length - sizeOf(span));
    if (body && contains(body, span)) {
      const content = edited.slice(body.start, body.end + text.length - sizeOf(span));
      const isLength = this.partLengths(boundStep).some(({ length }) => contains(length.extent!, span));
      if (isLength) this.writeContent(boundStep, content);
      else this.setContent(boundStep, content);
    } else if (span.source.parents.length === 0) this.line(boundStep).text = edited;
    else this.splice(boundStep, span.source.parents[0], this.sealed(span, edited));
  }

  setContent(boundStep: BoundStep, content: string): void {
    this.writeContent(boundStep, content);
    const signatures = fieldAt(this.tree(boundStep), "body/signatures")?.span;
    if (signatures) this.overwrite(boundStep, signatures, this.signed(boundStep));
    for (;;) {
      const wrong = this.partLengths(boundStep).find(({ length, size }) => length.value !== size);
      if (!wrong) return;
      this.overwrite(boundStep, wrong.length.span!, wrong.size);
    }
  }

  private writeContent(boundStep: BoundStep, content: string): void {
    writeContent(
      boundStep.chunks.map((chunk) => this.line(chunk)),
      content,
    );
  }

  private overwrite(boundStep: BoundStep, span: Span, text: string): void {
    const { start, end } = fieldAt(this.tree(boundStep), "body")!.span!;
    this.writeContent(boundStep, spliced(span, text).slice(start, end + text.length - sizeOf(span)));
  }

  private parts(boundStep: BoundStep): readonly Field[] {
    return fieldAt(this.tree(boundStep), "body")?.children ?? [];
  }

  private partLengths(boundStep: BoundStep): { length: Field; size: string }[] {
    return this.parts(boundStep).flatMap((part) => {
      const length = fieldAt(part, "header/Content-Length");
      return length ? [{ length, size: String(sizeOf(part.span!)) }] : [];
    });
  }

  private key(name: string): TestKey {
    return this.specimen.bench.setup.secrets.mc!.keys.find((key) => key.name === name) as TestKey;
  }

  private get userId(): string | undefined {
    return this.specimen.bench.setup.settings.keyUserId;
  }

  private signed(boundStep: BoundStep): string {
    const parts = this.parts(boundStep).flatMap((part) => {
      const id = valueAt(part, "header/Content-ID")?.slice(1, -1);
      return id === undefined ? [] : [[id, bytesOf(part.span!)] as const];
    });
    return signParts(Object.fromEntries(parts), this.key("CSK"), this.userId);
  }

  /** What stands on the wire for a plaintext, in the form of the ciphertext that it came from. */
  private sealed({ source }: Span, plaintext: string): string {
    const [, name, id] = /^decrypted with (\S+) (\S+)/.exec(source.label) ?? [];
    if (!name) throw new Untaught(`to write back bytes that are "${source.label}"`, "draft.ts");
    const key = { ...this.key(name), id };
    const old = latin1Of(source.parents[0]);
    if (old.startsWith("sip:")) return encryptUri(plaintext, key, this.userId);
    if (/^[\w+/=\s]+$/.test(old)) return cipherValue(plaintext, key, this.userId);
    return sealPayload(Buffer.from(plaintext, "latin1"), key).toString("latin1");
  }

  /** All that a slot's tree is made from. */
  private stateOf(boundStep: BoundStep): string[] {
    const dialog = fieldAt(boundStep.observed.tree, "dialog") ? (["invite", "invite-response"] as const) : [];
    const sources = [...boundStep.chunks, ...dialog.flatMap((role) => this.resolve(boundStep, role) ?? [])];
    return [this.line(boundStep).transport, ...sources.map((one) => this.line(one).text)];
  }

  private observed(boundStep: BoundStep): ObservedMessage {
    const state = this.stateOf(boundStep);
    if (this.decoded.get(boundStep)!.state.some((old, index) => old !== state[index]))
      this.decoded.set(boundStep, { state, observed: this.decode(boundStep) });
    return this.decoded.get(boundStep)!.observed;
  }

  private decode(boundStep: BoundStep): ObservedMessage {
    const line = this.line(boundStep);
    const { message, sender, tree } = boundStep.observed;
    const raw = derived(message.raw.label, Buffer.from(line.text, "latin1"), []).source;
    const { keyring } = this.specimen;
    const edited = { ...message, raw, transport: line.transport, problems: [] };
    const observed = new ObservedMessage(edited, sender, keyring);
    const chunk = fieldAt(tree, "chunk");
    if (chunk) observed.addField(chunk);
    if (fieldAt(tree, "dialog")) observed.addField(this.dialog(boundStep));
    if (isMsrp(line) && boundStep.chunks.length > 1) {
      const joined = boundStep.chunks.map((one) => takeApart(this.line(one)).content).join("");
      const type = /^Content-Type:(.*)/im.exec(takeApart(this.line(boundStep.chunks[0])).head)?.[1];
      observed.addField(decodeBody(derived("joined", Buffer.from(joined, "latin1"), []), type, keyring));
    }
    return observed;
  }

  private dialog(boundStep: BoundStep): Field {
    const value = (role: FieldPath["message"], path: string) =>
      valueAt(this.tree(this.resolve(boundStep, role)!), path);
    const target = value("invite-response", "header/Contact");
    const number = value("invite", "header/CSeq/number");
    const children = [
      ...(target === undefined ? [] : [computed("remote-target", "uri", target)]),
      ...(number === undefined ? [] : [computed("next-cseq", "number", Number(number) + 1)]),
    ];
    return { name: "dialog", kind: "group", children };
  }
}

function withTrueIeLengths(edited: string, tree: Field, edit: Span, growth: number): string {
  const parts = fieldAt(tree, "body")?.children.filter(({ name }) => BINARY_PARTS.includes(name)) ?? [];
  return parts
    .flatMap((part) => [...walkFields(part)])
    .reduce((text, { field: { span, extent } }) => {
      const isAround =
        span && extent && span.start - extent.start === IE_HEADER_OCTETS && contains(span, edit);
      if (!isAround || sizeOf(edit) === 0) return text;
      return text.slice(0, span.start - 2) + bigEndian(sizeOf(span) + growth, 2) + text.slice(span.start);
    }, edited);
}
