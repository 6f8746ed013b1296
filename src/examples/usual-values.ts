/** Values for the fields that rows demand without naming a value, and for those that a format cannot do without. */
import { isoTime } from "../protocols/build-field.js";
import { allNamed } from "../protocols/fields/field-values.js";
import { elementOf } from "../protocols/mcdata/bit-layout.js";
import { layoutOf } from "../protocols/mcdata/encode-mcdata.js";
import { DATA_PAYLOAD, LAYOUTS } from "../protocols/mcdata/layouts.js";
import { mediaTypeOf } from "../protocols/mime/part-content.js";
import { fileHashFields } from "../protocols/sdp/file-selector.js";
import { derived } from "../protocols/spans.js";
import { ADDRESSES, FILE, FILE_URL, madeUpHex, madeUpUuid, SIP_IDENTITIES, SIP_PORT } from "./bench.js";
import { addChild, draftAt, ensureAt, fill, textAt, walkDraft, type Draft } from "./draft.js";
import { answeredIn, type Scene } from "./outlines/outline.js";
import { contactOf } from "./outlines/sip.js";

const FILE_SPAN = derived(FILE.name, FILE.content, []);
const FIRST_MSRP_PORT = 2855;
const OPPOSITE_DIRECTIONS: Readonly<Record<string, string>> = { sendonly: "recvonly", recvonly: "sendonly" };
const PAYLOAD_DATA: Readonly<Record<string, string>> = {
  FILEURL: FILE_URL,
  HYPERLINKS: "https://www.example.org/",
  "ENHANCED STATUS": "1",
};

type Completion = (field: Draft, scene: Scene) => unknown;

const usually =
  (value: string | ((scene: Scene) => string)): Completion =>
  (field, scene) =>
    (field.value ??= typeof value === "string" ? value : value(scene));

function completeSdp(sdp: Draft, { self: { step, index } }: Scene): void {
  fill(sdp, {
    version: 0,
    "origin/username": "-",
    "origin/sess-id": 1000 + index,
    "origin/sess-version": 1,
    "origin/nettype": "IN",
    "origin/addrtype": "IP4",
    "origin/address": ADDRESSES[step.from],
    "session-name": "-",
    timing: "0 0",
  });
}

/** An MSRP section. An answer follows its offer (RFC 3264 6.1, RFC 4145 4.1, RFC 5547 8.3.1). */
function completeMedia(media: Draft, scene: Scene): void {
  const { step, index } = scene.self;
  const offer = draftAt(answeredIn(scene)?.draft, "body/sdp/media");
  const answeringSetup = textAt(offer, "setup") === "passive" ? "active" : "passive";
  media.value ??= "message";
  fill(media, {
    port: FIRST_MSRP_PORT + index,
    protocol: textAt(offer, "protocol") ?? "TCP/MSRP",
    format: "*",
    connection: ADDRESSES[step.from],
    "connection/nettype": "IN",
    "connection/addrtype": "IP4",
    direction: OPPOSITE_DIRECTIONS[textAt(offer, "direction") ?? ""] ?? "sendrecv",
    setup: offer ? answeringSetup : "actpass",
    "file-transfer-id": textAt(offer, "file-transfer-id"),
  });
  const scheme = textAt(media, "protocol")?.includes("TLS") ? "msrps" : "msrp";
  const authority = `${ADDRESSES[step.from]}:${textAt(media, "port") ?? ""}`;
  fill(media, { path: `${scheme}://${authority}/${madeUpHex(8, scene.seed, "session")};tcp` });

  const isForFile = (draftAt(media, "file-selector") ?? draftAt(offer, "file-selector")) !== undefined;
  const types = allNamed(media, "accept-types").map(({ value }) => value);
  for (const type of ["signalling", isForFile ? "file" : "payload"].map(mediaTypeOf))
    if (!types.includes(type)) addChild(media, "accept-types", type);
  media.children = media.children.filter(({ name, value }) => name !== "accept-types" || value !== undefined);
  if (!isForFile) return;
  fill(media, {
    "file-selector/name": FILE.name,
    "file-selector/type": FILE.type,
    "file-selector/size": FILE.content.length,
    "file-selector/hash": fileHashFields(FILE_SPAN)[0]?.value,
    "file-transfer-id": madeUpHex(16, scene.seed, "transfer"),
  });
}

/** The fixed fields of its type of message, and a payload where it counts them. */
function completeMcdata(message: Draft): void {
  fill(message, { "message-type": LAYOUTS.get(message.name === "payload" ? DATA_PAYLOAD : 1)?.name });
  for (const { name } of layoutOf(message).fixed ?? []) ensureAt(message, name);
  for (const field of message.children)
    field.value ??= Object.values(elementOf(message, field.name)?.element.coding.names ?? {})[0];
  const count = draftAt(message, "number-of-payloads");
  if (!count) return;
  if (count.value !== "0") ensureAt(message, "payload");
  count.value ??= String(allNamed(message, "payload").length);
}

function completePayload(payload: Draft): void {
  fill(payload, { "content-type": "TEXT" });
  fill(payload, { data: PAYLOAD_DATA[textAt(payload, "content-type") ?? ""] ?? "An example message" });
}

/** By the path of the field. */
const COMPLETIONS: readonly (readonly [RegExp, Completion])[] = [
  [/^header\/Accept-Contact$/, usually("*")],
  [/^header\/Contact$/, usually(({ self }) => contactOf(self.step.from))],
  [/^header\/(?:Record-)?Route$/, usually(`sip:${ADDRESSES.SS}:${SIP_PORT};lr`)],
  [/^header\/P-(?:Asserted|Preferred)-Identity$/, usually(({ self }) => SIP_IDENTITIES[self.step.from])],
  [/^header\/P-Access-Network-Info$/, usually("3GPP-E-UTRAN-FDD")],
  [/^header\/(?:Session-)?Expires$/, usually("1800")],
  [/^header\/Session-Expires\/refresher$/, usually("uac")],
  [/^header\/Authorization\/token$/, usually("an-example-access-token")],
  [/^header\/Location$/, usually(FILE_URL)],
  [/^body\/sdp$/, completeSdp],
  [/^body\/sdp\/media$/, completeMedia],
  [/^body\/mcdata-info$/, (part) => ensureAt(part, "mcdata-Params")],
  [/^body\/(?:signalling|payload)$/, completeMcdata],
  [/^body\/(?:signalling|payload)\/payload$/, completePayload],
  [/^body\/(?:octet-stream|file|part)$/, (part) => (ensureAt(part, "data").span ??= FILE_SPAN)],
];

/** A value of the field's kind, which no other field has. */
export function madeUpValue({ kind, name }: Pick<Draft, "kind" | "name">, { self, seed }: Scene): string {
  switch (kind) {
    case "time":
      return isoTime(Math.floor(self.time) * 1000);
    case "uuid":
      return madeUpUuid(seed, name);
    case "uri":
      return `sip:${madeUpHex(4, seed, name)}@example.org`;
    case "number":
      return String(self.index + 1);
    default:
      return madeUpHex(6, seed, name);
  }
}

/** A header's parameter and an SDP attribute may stand without a value. */
function needsValue({ path, kind, children, value, span }: Draft): boolean {
  const mayBeBare = path[0] === "header" ? path.length > 2 && kind === "token" : path[1] === "sdp";
  const isPart = path[0] === "body" && path.length <= 2;
  return value === undefined && !span && children.length === 0 && kind !== "group" && !mayBeBare && !isPart;
}

export function completeDraft(draft: Draft, scene: Scene): void {
  for (const field of walkDraft(draft)) {
    const path = field.path.join("/");
    for (const [pattern, complete] of COMPLETIONS) if (pattern.test(path)) complete(field, scene);
    if (needsValue(field)) field.value = madeUpValue(field, scene);
  }
}
