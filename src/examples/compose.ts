/** Drafts and encodes every message of a plan, with the changes that the rows have asked for so far. */
import { InputError } from "../common/errors.js";
import type { SentMessage } from "../network/write/write-capture.js";
import { encodeMessage } from "../protocols/encode.js";
import { EncodingError, type Sender } from "../protocols/fields/field-values.js";
import type { Protocol } from "../protocols/message.js";
import { messageLabel, type MessageStep } from "../rules/model.js";
import type { PlannedMessage } from "./choose-steps.js";
import { chunksOfMessage, cutChunk } from "./chunks.js";
import type { Draft } from "./draft.js";
import type { Change } from "./mend.js";
import { HTTP_OUTLINE } from "./outlines/http.js";
import { MONP_OUTLINE } from "./outlines/monp.js";
import { MSRP_OUTLINE } from "./outlines/msrp.js";
import type { DraftMessage, Outline, Scene, Travel } from "./outlines/outline.js";
import { SIP_OUTLINE } from "./outlines/sip.js";
import { protectDraft, type ExampleKeys } from "./protect.js";
import { completeKeyManagement, kmsAskedIn } from "./sign-in/key-management.js";
import { completeLogin } from "./sign-in/login.js";
import { completeRegistration } from "./sign-in/registration.js";
import { completeDraft } from "./usual-values.js";

const OUTLINES: Partial<Record<Protocol, Outline>> = {
  sip: SIP_OUTLINE,
  msrp: MSRP_OUTLINE,
  http: HTTP_OUTLINE,
  monp: MONP_OUTLINE,
};

function outlineOf(protocol: Protocol): Outline {
  const outline = OUTLINES[protocol];
  if (!outline) throw new InputError(`no example can be built of ${protocol} messages`);
  return outline;
}

export interface ComposedMessage extends DraftMessage {
  readonly sent: SentMessage;
}

export interface Composition {
  readonly seed: string;
  readonly keys: ExampleKeys;
  changesOf(message: PlannedMessage): readonly Change[];
  /** Stands in for the protocol's encoder, to send a message that does not conform. */
  readonly encode?: (draft: Draft, scene: Scene, sender: Sender) => Buffer;
}

export function describeStep(step: MessageStep): string {
  return `Step ${step.id}: ${messageLabel(step)} from the ${step.from}${step.description && `, ${step.description}`}`;
}

/** The messages of one TCP connection must share its object. */
function connectionOf(
  { client, source, destination }: Travel,
  known: Map<string, SentMessage["connection"]>,
): SentMessage["connection"] {
  if (!client) return undefined;
  const ends = { client, server: client === source ? destination : source };
  const name = JSON.stringify(ends);
  if (!known.has(name)) known.set(name, ends);
  return known.get(name);
}

function encode(
  scene: Scene,
  plan: readonly PlannedMessage[],
  composition: Composition,
): { draft: Draft; bytes: Buffer } {
  const { self } = scene;
  const outline = outlineOf(self.step.protocol);
  // The chunks of an MSRP message each draft the same content, and send their own piece of it.
  const chunks = chunksOfMessage(self, plan);
  const [first = self] = chunks;
  const contentScene = { ...scene, self: first, seed: `${composition.seed} ${first.index}` };
  const sender = composition.keys.senderOf(contentScene);
  const draft = outline.begin(scene);
  for (const change of chunks.flatMap((chunk) => composition.changesOf(chunk))) change(draft, contentScene);
  if (self.step.protocol === "sip") completeRegistration(draft, scene);
  completeLogin(draft, scene, sender);
  completeKeyManagement(draft, scene, sender);
  outline.finish?.(draft, scene);
  completeDraft(draft, contentScene);
  protectDraft(draft, sender, kmsAskedIn(scene));
  if (chunks.length > 1) cutChunk(draft, chunks.indexOf(self), chunks.length, contentScene, sender);
  return {
    draft,
    bytes: composition.encode?.(draft, scene, sender) ?? encodeMessage(self.step.protocol, draft, sender),
  };
}

export function compose(plan: readonly PlannedMessage[], composition: Composition): ComposedMessage[] {
  const earlier: ComposedMessage[] = [];
  const connections = new Map<string, SentMessage["connection"]>();
  for (const self of plan) {
    const { step, index, time } = self;
    const scene = { self, seed: `${composition.seed} ${index}`, earlier };
    try {
      const { draft, bytes } = encode(scene, plan, composition);
      const travel = outlineOf(step.protocol).travel(draft, scene);
      const connection = connectionOf(travel, connections);
      earlier.push({
        ...self,
        draft,
        sent: { ...travel, connection, time, bytes, comment: describeStep(step) },
      });
    } catch (error) {
      if (!(error instanceof EncodingError)) throw error;
      throw new InputError(`${step.place}: no message can be built for step ${step.id}: ${error.message}`);
    }
  }
  return earlier;
}
