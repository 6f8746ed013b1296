/** SIP transactions and dialogs (RFC 3261 8.1.1, 8.2.6, 12.2.1.1). */
import { peerOf } from "../../common/party.js";
import type { Endpoint } from "../../network/traffic.js";
import { allNamed } from "../../protocols/fields/field-values.js";
import type { MessageStep, Party } from "../../rules/model.js";
import { formatPath } from "../../rules/path.js";
import { ADDRESSES, madeUpHex, SIP_IDENTITIES, SIP_PORT } from "../bench.js";
import { copyOf, draftAt, ensureAt, fill, newDraft, textAt, type Draft, type Values } from "../draft.js";
import { isProtected, PROTECTED_PORTS } from "../sign-in/registration.js";
import {
  answeredIn,
  between,
  isResponse,
  statusLine,
  type DraftMessage,
  type Outline,
  type Scene,
  type Travel,
} from "./outline.js";

const OPENS_DIALOG = ["INVITE", "SUBSCRIBE"];
const NEEDS_DIALOG = ["ACK", "BYE", "INFO", "UPDATE", "PRACK", "NOTIFY"];
const COPIED_BY_RESPONSE = ["Via", "From", "To", "Call-ID", "CSeq"];
const UE_CLIENT_PORTS = { TCP: 40_000, TLS: 40_001 };

export function contactOf(party: Party): string {
  return `sip:${party.toLowerCase()}@${ADDRESSES[party]}:${SIP_PORT};transport=tcp`;
}

function isInDialog({ start, rows }: MessageStep): boolean {
  const needsTag = rows.some(
    ({ path, check }) => formatPath(path) === "header/To/tag" && check.kind !== "absent",
  );
  return NEEDS_DIALOG.includes(start) || needsTag;
}

/** The messages of the latest dialog that a step can belong to, from the request that opened it. */
export function dialogOf({ self: { step }, earlier }: Scene): DraftMessage[] {
  const method = step.start === "NOTIFY" ? "SUBSCRIBE" : "INVITE";
  const openers = earlier.filter((other) => other.step.start === method && !isInDialog(other.step));
  const opener = openers.findLast((other) => other.step.dialog === step.dialog) ?? openers.at(-1);
  const callId = textAt(opener?.draft, "header/Call-ID");
  return callId === undefined
    ? []
    : earlier.filter(({ draft }) => textAt(draft, "header/Call-ID") === callId);
}

function dialogValues(scene: Scene): Values {
  const { from, start } = scene.self.step;
  const dialog = dialogOf(scene);
  const accepted = dialog.findLast(({ step }) => isResponse(step));
  const [own, other] = accepted?.step.from === from ? ["To", "From"] : ["From", "To"];
  const ownRequest = dialog.findLast(({ step }) => step.from === from && !isResponse(step));
  const target = dialog.findLast(({ step, draft }) => step.from !== from && draftAt(draft, "header/Contact"));
  const header = draftAt(accepted?.draft, "header");
  return {
    "request-uri": textAt(target?.draft, "header/Contact"),
    "header/From": textAt(header, own),
    "header/From/tag": textAt(header, `${own}/tag`),
    "header/To": textAt(header, other),
    "header/To/tag": textAt(header, `${other}/tag`),
    "header/Call-ID": textAt(header, "Call-ID"),
    "header/CSeq/number":
      Number(textAt(ownRequest?.draft, "header/CSeq/number") ?? 0) + (start === "ACK" ? 0 : 1),
  };
}

function request(scene: Scene): Draft {
  const { seed, self } = scene;
  const { from, start } = self.step;
  const draft = newDraft({
    method: start,
    "header/Via/protocol": "SIP/2.0",
    "header/Via/sent-by": `${ADDRESSES[from]}:${SIP_PORT}`,
    "header/Via/branch": `z9hG4bK${madeUpHex(5, seed, "branch")}`,
    "header/Max-Forwards": 70,
    ...(isInDialog(self.step) ? dialogValues(scene) : {}),
  });
  return fill(draft, {
    "request-uri": from === "UE" ? SIP_IDENTITIES.SS : contactOf("UE"),
    "header/From": SIP_IDENTITIES[from],
    "header/From/tag": madeUpHex(4, seed, "tag"),
    "header/To": SIP_IDENTITIES[peerOf(from)],
    "header/Call-ID": `${madeUpHex(6, seed, "call")}@${ADDRESSES[from]}`,
    "header/CSeq/number": 1,
    "header/CSeq/method": start,
  });
}

function response(scene: Scene): Draft {
  const asked = answeredIn(scene)?.draft;
  const draft = newDraft({ ...statusLine(scene.self.step), transport: textAt(asked, "transport") });
  const copied = COPIED_BY_RESPONSE.flatMap((name) => allNamed(draftAt(asked, "header"), name));
  ensureAt(draft, "header").children.push(...copied.map(copyOf));
  return fill(draft, { "header/To/tag": madeUpHex(4, scene.seed, "tag") });
}

/** Each side sends its requests from its protected client port to the other's server port (TS 33.203 7.1). */
function protectedTravel(scene: Scene): Travel {
  const { step } = scene.self;
  const asker = isResponse(step) ? peerOf(step.from) : step.from;
  const endOf = (party: Party): Endpoint => ({
    address: ADDRESSES[party],
    port: PROTECTED_PORTS[party][party === asker ? "client" : "server"],
  });
  const [ue, ss] = [endOf("UE"), endOf("SS")];
  return { ...between(scene, ue, ss), client: asker === "UE" ? ue : ss };
}

export const SIP_OUTLINE: Outline = {
  begin(scene) {
    const { step } = scene.self;
    const draft = isResponse(step) ? response(scene) : request(scene);
    const method = /^[13-6]/.test(step.start) ? "" : (textAt(draft, "header/CSeq/method") ?? "");
    if (method === "INVITE") fill(draft, { "body/sdp/media": "message" });
    return fill(draft, {
      version: "SIP/2.0",
      transport: "TCP",
      "header/Contact": OPENS_DIALOG.includes(method) ? contactOf(step.from) : undefined,
      "header/Content-Length": 0,
    });
  },

  finish(draft) {
    fill(draft, { "header/Via/transport": textAt(draft, "transport") });
  },

  travel(draft, scene) {
    if (isProtected(scene)) return protectedTravel(scene);
    const transport = textAt(draft, "transport");
    const isTls = transport === "TLS";
    const port = transport === "UDP" ? SIP_PORT : UE_CLIENT_PORTS[isTls ? "TLS" : "TCP"];
    const ue = { address: ADDRESSES.UE, port };
    const ss = { address: ADDRESSES.SS, port: isTls ? SIP_PORT + 1 : SIP_PORT };
    return { ...between(scene, ue, ss), isTls, client: transport === "UDP" ? undefined : ue };
  },
};
