/** Names a body part by its media type, and hands its content to the right decoder. */
import { bytesField } from "../build-field.js";
import type { Content } from "../build-field.js";
import type { Span } from "../field.js";
import { decodeForm } from "../http/form.js";
import { decodeJson } from "../http/json.js";
import { LIMITS, pastLimit } from "../limits.js";
import { decodeMcdata } from "../mcdata/decode-mcdata.js";
import type { Keyring } from "../protection/keyring.js";
import { decodeSdp } from "../sdp/decode-sdp.js";
import { fileHashFields } from "../sdp/file-selector.js";
import { findSecrets } from "../fields/secret-fields.js";
import { sizeOf } from "../spans.js";
import { decodeXml } from "../xml/decode-xml.js";
import {
  LOCATION_INFO,
  MCDATA_INFO,
  MCPTT_INFO,
  MCVIDEO_INFO,
  OTHER_XML,
  POC_SETTINGS,
  RESOURCE_LISTS,
  XCAP_DIFF,
} from "../xml/vocabularies.js";

/** `signed` holds the body's parts as they were sent, by bare Content-ID. */
type PartDecoder = (span: Span, keyring: Keyring, signed: ReadonlyMap<string, Buffer>) => Content;

const PARSED_PARTS = {
  sdp: decodeSdp,
  "mcdata-info": (span, keyring) => decodeXml(span, MCDATA_INFO, keyring),
  "resource-lists": (span, keyring) => decodeXml(span, RESOURCE_LISTS, keyring),
  "location-info": (span, keyring) => decodeXml(span, LOCATION_INFO, keyring),
  "mcptt-info": (span, keyring) => decodeXml(span, MCPTT_INFO, keyring),
  "mcvideo-info": (span, keyring) => decodeXml(span, MCVIDEO_INFO, keyring),
  "poc-settings": (span, keyring) => decodeXml(span, POC_SETTINGS, keyring),
  "xcap-diff": (span, keyring) => decodeXml(span, XCAP_DIFF, keyring),
  xml: (span, keyring) => {
    const content = decodeXml(span, OTHER_XML, keyring);
    return { ...content, children: [...content.children, ...keyring.checkKmsSignature(span)] };
  },
  signalling: decodeMcdata,
  payload: decodeMcdata,
  mikey: (span, keyring) => ({ children: [keyring.decodeMikey(span)] }),
  signatures: (span, keyring, signed) => ({ children: keyring.checkSignatures(span, signed) }),
  json: decodeJson,
  form: decodeForm,
} satisfies Record<string, PartDecoder>;

export type PartName = keyof typeof PARSED_PARTS | "octet-stream" | "file" | "part";

const PART_NAMES = new Map<string, PartName>([
  ["application/sdp", "sdp"],
  ["application/vnd.3gpp.mcdata-info+xml", "mcdata-info"],
  ["application/resource-lists+xml", "resource-lists"],
  ["application/vnd.3gpp.mcdata-signalling", "signalling"],
  ["application/vnd.3gpp.mcdata-payload", "payload"],
  ["application/vnd.3gpp.mcptt-info+xml", "mcptt-info"],
  ["application/vnd.3gpp.mcvideo-info+xml", "mcvideo-info"],
  ["application/poc-settings+xml", "poc-settings"],
  ["application/xcap-diff+xml", "xcap-diff"],
  ["application/mikey", "mikey"],
  ["application/vnd.3gpp.mcptt-signed+xml", "signatures"],
  ["application/vnd.3gpp.mcdata-signed+xml", "signatures"],
  ["application/octet-stream", "octet-stream"],
  ["application/vnd.3gpp.mcdata-file", "file"],
  ["application/vnd.3gpp.mcdata-location-info+xml", "location-info"],
  ["application/vnd.3gpp.mcptt-location-info+xml", "location-info"],
  ["application/x-www-form-urlencoded", "form"],
]);

/** The usual media type of a part. */
export function mediaTypeOf(name: string): string {
  const [type] = [...PART_NAMES].find(([, known]) => known === name) ?? [];
  return type ?? (name === "json" || name === "xml" ? `application/${name}` : "text/plain");
}

export function partName(mediaType: string | undefined): PartName {
  const type = mediaType?.toLowerCase() ?? "";
  if (/[/+]json$/.test(type)) return "json";
  return PART_NAMES.get(type) ?? (/[/+]xml$/.test(type) ? "xml" : "part");
}

export function decodePart(name: PartName, ...input: Parameters<PartDecoder>): Content {
  const [span] = input;
  if (name === "octet-stream") return { children: [bytesField("data", span)] };
  if (name === "file") return { children: [bytesField("data", span), ...fileHashFields(span)] };
  if (name === "part") {
    const secrets = findSecrets(span);
    return { children: secrets.length > 0 ? secrets : [bytesField("data", span)] };
  }
  if (sizeOf(span) > LIMITS.parsedBytes) {
    return {
      children: findSecrets(span),
      hidden: pastLimit(`The ${name} part`, LIMITS.parsedBytes, "octets"),
    };
  }
  const decode: PartDecoder = PARSED_PARTS[name];
  return decode(...input);
}
