/** Packed files, and runs as phones, logs and exports record them. */
import { PACKED_CAPTURES } from "../../support/network/packed-captures.js";
import { MESSAGE_FORMS } from "../../capture-forms/message-forms.js";
import { ESP_FORMS, PACKET_FORMS } from "../../capture-forms/packet-forms.js";
import { pcapngFile } from "../../support/network/capture-files.js";
import { SCRIPTS } from "../corpus.js";
import type { Mutator } from "../mutator.js";
import { listCapture } from "../outputs.js";
import type { Target } from "../target.js";
import { editFrames } from "./captures.js";

const SHORT_SCRIPTS = SCRIPTS.filter(({ lines }) => lines.every(({ text }) => text.length < 20_000));
const HTTP_SCRIPTS = SHORT_SCRIPTS.filter(({ lines }) => lines.some(({ label }) => label.startsWith("HTTP")));

function packedFile(mutator: Mutator): Buffer {
  const file = Buffer.from(mutator.pick(Object.values(PACKED_CAPTURES)), "base64");
  return mutator.pick([
    () => mutator.fields(file),
    () => mutator.bytes(file),
    () => Buffer.concat([file, mutator.fields(file, 16)]),
  ])();
}

function inPacketForm(mutator: Mutator): Buffer {
  const { linkType, wrap } = mutator.pick(Object.values({ ...PACKET_FORMS, ...ESP_FORMS }));
  const frames = mutator.pick(SHORT_SCRIPTS).frames().slice(0, 12);
  return pcapngFile(
    editFrames(
      mutator,
      frames.map((frame) => ({ ...frame, linkType, bytes: wrap(frame.bytes) })),
    ),
  );
}

function inMessageForm(mutator: Mutator): Buffer {
  return pcapngFile(
    editFrames(mutator, mutator.pick(Object.values(MESSAGE_FORMS))(mutator.pick(SHORT_SCRIPTS))),
  );
}

/** Only the frames that carry HTTP/2 are kept, so that every edit reaches it. */
function inHttp2(mutator: Mutator): Buffer {
  const script = mutator.pick(HTTP_SCRIPTS).copy();
  script.lines = script.lines
    .filter(({ label }) => label.startsWith("HTTP"))
    .map((line) => ({ ...line, transport: "TCP" }));
  return pcapngFile(editFrames(mutator, MESSAGE_FORMS["HTTP/2"](script)));
}

const run: Target["run"] = (_, path) => listCapture(path);

export const CAPTURE_FORM_TARGETS: Record<string, Target> = {
  "packed-file": { cases: 40, make: packedFile, run },
  "packet-forms": { cases: 60, make: inPacketForm, run, neverRefuses: true },
  "message-forms": { cases: 40, make: inMessageForm, run, neverRefuses: true },
  http2: { cases: 40, make: inHttp2, run, neverRefuses: true },
};
