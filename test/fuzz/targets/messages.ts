/** The decoders of messages and bodies. A body's input is its media type, a line feed, and its bytes. */
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { decodeBody, decodeMessage } from "../../../src/protocols/decode.js";
import { childrenNamed } from "../../../src/protocols/field.js";
import { bytesOf, derived } from "../../../src/protocols/spans.js";
import { CUT, hex, joinBytes, lines, messageOf, multipart } from "../../support/protocols/decoding.js";
import { carrying, keyringWith } from "../../support/protocols/keyrings.js";
import { SAMPLE_MESSAGES } from "../../support/protocols/sample-messages.js";
import {
  buildIMessage,
  CSK,
  encryptElement,
  encryptUri,
  GMK,
  KMS,
  sealPayload,
  sealSecuredPayloads,
  signParts,
} from "../../support/protocols/sealing.js";
import { MESSAGES, RECORDINGS } from "../corpus.js";
import type { Mutator } from "../mutator.js";
import { showTree } from "../outputs.js";
import type { Target } from "../target.js";

const SIGNATURES_TYPE = "application/vnd.3gpp.mcptt-signed+xml";
const INFO_TYPE = "application/vnd.3gpp.mcdata-info+xml";
const LONGEST_SEALED = 65_000;

const KEYRING = await keyringWith({}, [carrying(1, [`Content-Type: ${SIGNATURES_TYPE}`], "")]);
const I_MESSAGES = [buildIMessage(CSK, { toSelf: true }), buildIMessage(GMK, { hideIdentities: true })];

const PARTS = [
  ...RECORDINGS.flatMap(({ messages }) => messages),
  ...SAMPLE_MESSAGES.map((raw) => messageOf(raw)),
]
  .flatMap((message) => childrenNamed(decodeMessage(message, KEYRING), "body"))
  .flatMap(({ children }) => children)
  .flatMap(({ value, span }) => (value && span ? [{ type: value, bytes: bytesOf(span) }] : []));

const partsOf = (type: RegExp): typeof PARTS => PARTS.filter((part) => type.test(part.type));
const XML_PARTS = partsOf(/xml$/);
const BINARY_PARTS = partsOf(/mcdata-(signalling|payload)/);
const CLEAR_BINARY_PARTS = BINARY_PARTS.filter(({ bytes }) => bytes[0] < 0x40);

const body = (type: string, content: Buffer | string): Buffer => joinBytes(`${type}\n`, content);
const edited = (mutator: Mutator, text: string): string => mutator.bytes(Buffer.from(text)).toString();
const info = (content: string): string =>
  `<mcdatainfo xmlns="urn:3gpp:ns:mcdataInfo:1.0"><mcdata-Params>${content}</mcdata-Params></mcdatainfo>`;

function showBody(input: Buffer, keyring = KEYRING): void {
  const feed = input.indexOf("\n");
  showTree(
    decodeBody(derived("body", input.subarray(feed + 1), []), input.toString("latin1", 0, feed), keyring),
  );
}

function bodies(cases: number, make: Target["make"]): Target {
  return { cases, make, run: (input) => showBody(input), neverRefuses: true };
}

function editedPart(parts: typeof PARTS): Target["make"] {
  return (mutator) => {
    const { type, bytes } = mutator.pick(parts);
    return body(type, mutator.bytes(bytes));
  };
}

function messages(cases: number, start: RegExp): Target {
  const texts = MESSAGES.filter((text) => start.test(text));
  const { protocol } = messageOf(texts[0]);
  return {
    cases,
    make(mutator) {
      const text = mutator.pick(texts);
      const headEnd = mutator.oneIn(3) ? text.length : text.indexOf("\r\n\r\n") + 2;
      return Buffer.from(mutator.text(text.slice(0, headEnd), MESSAGES) + text.slice(headEnd), "latin1");
    },
    run(input) {
      showTree(
        decodeMessage(messageOf(input, { protocol, ...(input.length % 5 === 0 ? CUT : {}) }), KEYRING),
      );
    },
    neverRefuses: true,
  };
}

const CODINGS: readonly (readonly [header: string, encode: (bytes: Buffer) => Buffer])[] = [
  ["Content-ID: <a>", (bytes) => bytes],
  ["Content-Encoding: gzip", (bytes) => gzipSync(bytes)],
  ["Content-Encoding: deflate", (bytes) => deflateSync(bytes)],
  ["Content-Encoding: br", (bytes) => brotliCompressSync(bytes)],
  ["Content-Transfer-Encoding: base64", (bytes) => Buffer.from(bytes.toString("base64"))],
];

function nestedMultipart(mutator: Mutator): Buffer {
  let { type, bytes } = mutator.pick(XML_PARTS);
  for (let level = mutator.size(12); level > 0; level--) {
    const [header, encode] = level < 3 ? mutator.pick(CODINGS) : CODINGS[0];
    const head = lines(`--b${level}`, `Content-Type: ${type}`, header, "");
    bytes = joinBytes(head, encode(bytes), lines("", `--b${level}`, "", "text", `--b${level}--`));
    type = `multipart/mixed;boundary=b${level}`;
  }
  return body(type, mutator.bytes(bytes));
}

/** Half the cases are edited before they are sealed, so that they open. */
function protectedPayload(mutator: Mutator): Buffer {
  const { type, bytes } = mutator.pick(CLEAR_BINARY_PARTS);
  const options = {
    bits: mutator.pick([128, 256] as const),
    contentType: mutator.oneIn(3),
    shortNonce: mutator.oneIn(3),
  };
  const [seal, clear] = mutator.oneIn(3) ? [sealSecuredPayloads, hex("78 0002 01 48")] : [sealPayload, bytes];
  const sealed = (content: Buffer): Buffer => seal(content.subarray(0, LONGEST_SEALED), GMK, options);
  return body(type, mutator.oneIn(2) ? sealed(mutator.bytes(clear)) : mutator.bytes(sealed(clear)));
}

function encryptedXml(mutator: Mutator): Buffer {
  const [type, clear, seal] = mutator.pick<[string, string, (text: string) => string]>([
    [
      INFO_TYPE,
      "<mcdataURI>sip:g@example.org</mcdataURI>",
      (text) => info(encryptElement("mcdata-request-uri", text)),
    ],
    [
      "application/resource-lists+xml",
      "sip:b@example.org",
      (text) =>
        `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="${encryptUri(text)}"/></list></resource-lists>`,
    ],
  ]);
  return body(type, mutator.oneIn(2) ? seal(edited(mutator, clear)) : edited(mutator, seal(clear)));
}

function signedParts(mutator: Mutator): Buffer {
  const signed = info("<request-type>group-sds</request-type>");
  const signatures = signParts(
    { a: signed },
    CSK,
    undefined,
    mutator.pick(["inclusive", "exclusive"] as const),
  );
  return body(
    "multipart/mixed;boundary=b",
    multipart(
      [`Content-Type: ${INFO_TYPE}\r\nContent-ID: <a>`, signed],
      [`Content-Type: ${SIGNATURES_TYPE}`, edited(mutator, signatures)],
    ),
  );
}

function iMessage(mutator: Mutator): Buffer {
  const bytes = mutator.oneIn(2)
    ? mutator.bytes(mutator.pick(I_MESSAGES))
    : mutator.fields(mutator.pick(I_MESSAGES));
  return body("application/mikey", mutator.pick([bytes, bytes.toString("base64"), bytes.toString("hex")]));
}

export const MESSAGE_TARGETS: Record<string, Target> = {
  sip: messages(300, /^.*SIP\/2\.0/),
  msrp: messages(200, /^MSRP/),
  http: messages(200, /^.*HTTP\/1/),
  mime: bodies(150, nestedMultipart),
  sdp: bodies(200, editedPart(partsOf(/sdp/))),
  xml: bodies(300, editedPart(XML_PARTS)),
  "json-and-form": bodies(200, editedPart(partsOf(/json|urlencoded/))),
  mcdata: bodies(300, editedPart(BINARY_PARTS)),
  "protected-payload": bodies(200, protectedPayload),
  "encrypted-xml": bodies(200, encryptedXml),
  signatures: bodies(150, signedParts),
  mikey: bodies(200, iMessage),
  // With a KMS's secrets each case costs a pairing.
  "mikey-recovery": {
    ...bodies(3, iMessage),
    run: async (input) => showBody(input, await keyringWith({ kms: [KMS] })),
  },
};
