/**
 * A specimen while it is edited. Every edit is a splice at a span of the decoded tree. It is carried outwards
 * to the bytes on the wire, through encryption and chunks, and leaves lengths and signatures true.
 */
import { Sighting } from "../../src/flows/exchange.js";
import { evaluate, type Outcome, type Scene } from "../../src/judge/evaluate.js";
import { locate } from "../../src/judge/locate.js";
import { computed } from "../../src/protocols/build-field.js";
import { decodeBody } from "../../src/protocols/decode.js";
import { fieldAt, valueAt, walkFields, type Field, type Span } from "../../src/protocols/field.js";
import { bytesOf, derived, latin1Of, sizeOf } from "../../src/protocols/spans.js";
import { isRequestStep, stepAnswersTo, type Fact, type MessageStep } from "../../src/rules/model.js";
import type { FieldPath, Segment } from "../../src/rules/path.js";
import type { Line, Script } from "../support/script.js";
import { cipherValue, encryptUri, sealPayload, signParts, type TestKey } from "../support/sealing.js";
import { Untaught, type Slot, type Specimen } from "./bench.js";
import { bigEndian, contains, isMsrp, spliced, takeApart, writeContent } from "./wire.js";

/** Of an IE with a length: its identifier, and two octets. */
const IE_HEADER_OCTETS = 3;
export const BINARY_PARTS = ["signalling", "payload"];

export class Draft {
  readonly script: Script;
  private readonly decoded = new Map<Slot, { state: string[]; sighting: Sighting }>();

  constructor(readonly specimen: Specimen) {
    this.script = specimen.script.copy();
    for (const slot of specimen.slots)
      this.decoded.set(slot, { state: this.stateOf(slot), sighting: slot.sighting });
  }

  line(slot: Slot): Line {
    return this.script.lines[slot.at];
  }

  tree(slot: Slot): Field {
    return this.sighting(slot).tree;
  }

  fields(slot: Slot, segments: readonly Segment[]): readonly Field[] {
    return locate(this.tree(slot), segments).fields;
  }

  /** The message that a rule of `slot` means by a role or a step. */
  resolve(slot: Slot, reference: FieldPath["message"]): Slot | undefined {
    const { slots } = this.specimen;
    const latest = (test: (step: MessageStep) => boolean) =>
      slots.slice(0, slots.indexOf(slot)).findLast(({ step }) => test(step));
    if (typeof reference !== "string")
      return latest((step) => reference.steps.some((name) => stepAnswersTo(step, name)));
    const invite = slots.find(({ step }) => step.start === "INVITE");
    const answer = slots.find(({ step }) => invite && step.answers === invite.step.key);
    const [own, peer] = invite?.step.from === slot.step.from ? [invite, answer] : [answer, invite];
    const answered = latest(({ key }) => key === slot.step.answers);
    return {
      self: slot,
      request: answered ? this.resolve(answered, "request") : slot,
      "peer-request": latest((step) => isRequestStep(step) && step.from !== slot.step.from),
      invite,
      "invite-response": answer,
      "own-sdp": own,
      "peer-sdp": peer,
      "first-chunk": slot.chunks[0],
      "previous-chunk": slot.chunks[slot.chunks.indexOf(slot) - 1],
      "token-response": undefined,
    }[reference];
  }

  scene(slot: Slot): Scene {
    return {
      settings: this.specimen.bench.setup.settings,
      messages: (reference) => [this.resolve(slot, reference) ?? []].flat().map((one) => this.sighting(one)),
      earlierRequests: () => [],
      clocks: () => [this.line(slot).time],
    };
  }

  /** Guides the edits. What a mutant must lead to is never taken from it. */
  state(slot: Slot, fact: Fact): Outcome["state"] {
    return evaluate(fact, this.scene(slot)).state;
  }

  splice(slot: Slot, span: Span, text: string): void {
    const tree = this.tree(slot);
    const body = fieldAt(tree, "body")?.span;
    const edited = withTrueIeLengths(spliced(span, text), tree, span, text.length - sizeOf(span));
    if (body && contains(body, span)) {
      const content = edited.slice(body.start, body.end + text.length - sizeOf(span));
      const isLength = this.partLengths(slot).some(({ length }) => contains(length.extent!, span));
      if (isLength) this.writeContent(slot, content);
      else this.setContent(slot, content);
    } else if (span.source.parents.length === 0) this.line(slot).text = edited;
    else this.splice(slot, span.source.parents[0], this.sealed(span, edited));
  }

  setContent(slot: Slot, content: string): void {
    this.writeContent(slot, content);
    const signatures = fieldAt(this.tree(slot), "body/signatures")?.span;
    if (signatures) this.overwrite(slot, signatures, this.signed(slot));
    for (;;) {
      const wrong = this.partLengths(slot).find(({ length, size }) => length.value !== size);
      if (!wrong) return;
      this.overwrite(slot, wrong.length.span!, wrong.size);
    }
  }

  private writeContent(slot: Slot, content: string): void {
    writeContent(
      slot.chunks.map((chunk) => this.line(chunk)),
      content,
    );
  }

  private overwrite(slot: Slot, span: Span, text: string): void {
    const { start, end } = fieldAt(this.tree(slot), "body")!.span!;
    this.writeContent(slot, spliced(span, text).slice(start, end + text.length - sizeOf(span)));
  }

  private parts(slot: Slot): readonly Field[] {
    return fieldAt(this.tree(slot), "body")?.children ?? [];
  }

  private partLengths(slot: Slot): { length: Field; size: string }[] {
    return this.parts(slot).flatMap((part) => {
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

  private signed(slot: Slot): string {
    const parts = this.parts(slot).flatMap((part) => {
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
  private stateOf(slot: Slot): string[] {
    const dialog = fieldAt(slot.sighting.tree, "dialog") ? (["invite", "invite-response"] as const) : [];
    const sources = [...slot.chunks, ...dialog.flatMap((role) => this.resolve(slot, role) ?? [])];
    return [this.line(slot).transport, ...sources.map((one) => this.line(one).text)];
  }

  private sighting(slot: Slot): Sighting {
    const state = this.stateOf(slot);
    if (this.decoded.get(slot)!.state.some((old, index) => old !== state[index]))
      this.decoded.set(slot, { state, sighting: this.decode(slot) });
    return this.decoded.get(slot)!.sighting;
  }

  private decode(slot: Slot): Sighting {
    const line = this.line(slot);
    const { message, sender, tree } = slot.sighting;
    const raw = derived(message.raw.label, Buffer.from(line.text, "latin1"), []).source;
    const { keyring } = this.specimen;
    const edited = { ...message, raw, transport: line.transport, problems: [] };
    const sighting = new Sighting(edited, sender, keyring);
    const chunk = fieldAt(tree, "chunk");
    if (chunk) sighting.addField(chunk);
    if (fieldAt(tree, "dialog")) sighting.addField(this.dialog(slot));
    if (isMsrp(line) && slot.chunks.length > 1) {
      const joined = slot.chunks.map((one) => takeApart(this.line(one)).content).join("");
      const type = /^Content-Type:(.*)/im.exec(takeApart(this.line(slot.chunks[0])).head)?.[1];
      sighting.addField(decodeBody(derived("joined", Buffer.from(joined, "latin1"), []), type, keyring));
    }
    return sighting;
  }

  private dialog(slot: Slot): Field {
    const value = (role: FieldPath["message"], path: string) =>
      valueAt(this.tree(this.resolve(slot, role)!), path);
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
