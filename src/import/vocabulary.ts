/**
 * What the tables call a field, to its path. Most names are the field catalogue's own, in another spelling. The rest
 * are below: the grammars' names of RFC 3261, 4566 and 4975, and the element names of TS 24.282 15.
 */
import { FIELD_PATHS, wellKnownNames } from "../protocols/fields/field-paths.js";
import { HTTP_HEADERS } from "../protocols/http/headers.js";
import { LAYOUTS } from "../protocols/mcdata/layouts.js";
import { MSRP_HEADERS } from "../protocols/msrp/headers.js";
import { SIP_HEADERS } from "../protocols/sip/headers.js";

/** Stands for a MIME part until its rows have told which it is. */
export const ANY_PART = "body/part";

/** Below a path that matches, a name that matches leads on by these segments; by none if it is the value itself. */
type Alias = readonly [below: RegExp, name: RegExp, segments: string];

const MESSAGE = /^$/;
const BINARY = /^body\/(?:signalling|payload)$/;
const PAYLOAD = /^body\/(?:signalling|payload)\/payload$/;
const SDP = /^body\/sdp$/;
const MEDIA = /^body\/sdp\/media\[=message]$/;
const VIA = /^header\/Via$/;

const ALIASES: readonly Alias[] = [
  [MESSAGE, /^(?:request|status)-line$/, ""],
  [MESSAGE, /^(?:sip|http)-version$/, "version"],
  [MESSAGE, /^status-code$/, "status"],
  [MESSAGE, /^reason-phrase$/, "reason"],
  [MESSAGE, /^transaction-identifier$/, "transaction"],
  [MESSAGE, /^message-body$/, "body"],
  [MESSAGE, /^mime-body-part$/, ANY_PART],
  [/^end-line$/, /^transact-id$/, "transaction"],
  [/^end-line$/, /^continuation-flag$/, "flag"],

  [/^header\/Byte-Range$/, /^range-start$/, "start"],
  [/^header\/Byte-Range$/, /^range-end$/, "end"],
  [/^header\/Byte-Range$/, /^total-length$/, "total"],
  [/^header\/CSeq$/, /^value$/, "number"],
  [VIA, /^via-branch$/, "branch"],
  [VIA, /^sent-protocol$/, "protocol"],
  [/^header\/Authorization$/, /^b64token$/, "token"],
  [/^header\/(?:Accept-)?Contact$/, /^(?:ac-value|feature-param)$/, ""],
  [/^header\/Accept-Contact$/, /^req-param$/, "require"],
  [/^header\/Accept-Contact$/, /^explicit-param$/, "explicit"],
  [/^header\/Authorization$/, /^auth(?:entication)?-scheme$/, ""],
  [/(?:^|\/)header\/[^/]+$/, /^(?:addr-spec|name-addr|user-info-and-host|sip-uri|absoluteuri)$/, ""],
  [/(?:^|\/)header\/[^/]+$/, /^(?:media-type|media-range|option-tag|delta-seconds|callid)$/, ""],
  [/^header\/P-/, /^(?:service-id|p(?:preferred|asserted)id-value)$/, ""],
  [/^(?:request-)?uri$/, /^uri$/, ""],

  [/^body$/, /^mime-body-part$/, "part"],
  [/^body$/, /^sdp-message$/, "sdp"],
  [/^body$/, /^(?:authentication|token)-request$/, "form"],
  [/^body$/, /^kms-[a-z]+$/, "xml/KmsRequest"],
  [/^body\/part$/, /^mime-part-body$/, ""],
  [/^body\/part$/, /^mime-part-headers$/, "header"],
  [/^body\/part$/, /^(?:mime-)?content-type$/, "header/Content-Type"],
  [/^body\/part\/header$/, /^mime-content-type$/, "Content-Type"],
  [/^body\/part\/header$/, /^content-length$/, "Content-Length"],

  [/^body\/mcdata-info$/, /^mcdata-?info$/, ""],
  [/^body\/resource-lists$/, /^resource-lists$/, ""],

  [SDP, /^(?:session|time)-description$/, ""],
  [SDP, /^protocol-version$/, "version"],
  [SDP, /^media-descriptions?$/, "media[=message]"],
  [MEDIA, /^media(?:-description)?$/, ""],
  [MEDIA, /^proto$/, "protocol"],
  [MEDIA, /^fmt$/, "format"],
  [/^body\/sdp(?:\/media[^/]*)?$/, /^connection-data$/, "connection"],
  [/^body\/sdp\/origin$/, /^unicast-address$/, "address"],
  [/^body\/sdp\/.*connection$/, /^connection-address$/, ""],
  [/^body\/sdp\/.*setup$/, /^role$/, ""],

  [BINARY, /^[a-z-]{0,60}message-identity$/, "message-type"],
  [BINARY, /^(?:sds|fd|fd-network)-(?:disposition-)?notification-type$/, "notification-type"],
  [BINARY, /^(?:sds|fd)-disposition-request-type$/, "disposition-request"],
  [BINARY, /^inreplyto-message-id$/, "in-reply-to"],
  [BINARY, /^security-parameters-and-payload$/, "secured-payload"],
  [BINARY, /^sender-mcdata-user-id$/, "sender-id"],
  [BINARY, /^recipient-mcdata-user-id$/, "recipient-id"],
  [BINARY, /^mcdata-group-id$/, "group-id"],
  [PAYLOAD, /^payload-content-type$/, "content-type"],
  [PAYLOAD, /^payload-(?:data|contents)$/, "data"],
  [PAYLOAD, /^length-of-payload-contents$/, ""],

  [/./, /^value$/, ""],
];

/** By what a table's caption, or the comment on a MIME part, begins with. */
const PARTS: readonly (readonly [RegExp, string])[] = [
  [/^sdp\b/, "sdp"],
  [/^mcdata-info\b/, "mcdata-info"],
  [/^resource-lists?\b/, "resource-lists"],
  [/^(?:mcdata-)?location-info\b/, "location-info"],
  [/^mikey\b/, "mikey"],
  [/^signatures?\b/, "signatures"],
  [/^(?:(?:sds-)?data-payload|mcdata-data-message)\b/, "payload"],
  [/^mcdata-data-signalling\b/, "signalling"],
];

const LONGEST_NAME = 100;
const CATALOGUE_KEYS = new Set(FIELD_PATHS.map(({ path }) => keyOf(path.slice(path.lastIndexOf("/") + 1))));

/** A name without its letter case, punctuation and index. */
export function keyOf(name: string): string {
  const words = name
    .slice(0, LONGEST_NAME)
    .toLowerCase()
    .replace(/\[\w+]/g, "")
    .match(/[a-z\d]+/g);
  return words?.join("-") ?? "";
}

export function segmentsOf(path: string): string[] {
  return path
    .replace(/\[[^[\]]*]/g, "")
    .split("/")
    .filter(Boolean);
}

function join(...paths: string[]): string {
  return paths.filter(Boolean).join("/");
}

function catalogued(parent: string, key: string): string | undefined {
  const name = wellKnownNames(segmentsOf(parent)).find((known) => keyOf(known) === key);
  return name === undefined ? undefined : join(parent, name);
}

/** The path of the element of this name below another. */
export function pathBelow(parent: string, name: string): string | undefined {
  const key = keyOf(name);
  const alias = ALIASES.find(([below, pattern]) => below.test(parent) && pattern.test(key));
  if (alias) return join(parent, alias[2]);
  if (parent !== "") return catalogued(parent, key);
  const isOtherHeader = /^[A-Z][A-Za-z\d]*(?:-[A-Z\d][A-Za-z\d]*)+$/.test(name) && !key.startsWith("mime-");
  return catalogued("header", key) ?? catalogued("", key) ?? (isOtherHeader ? `header/${name}` : undefined);
}

export function isElementName(text: string): boolean {
  const key = keyOf(text);
  if (!/^[a-z][\w\s[\]:-]*$/i.test(text) || /^[A-Z]+(?: [A-Z]+)*$/.test(text)) return false;
  return CATALOGUE_KEYS.has(key) || ALIASES.some(([, pattern]) => pattern.test(key));
}

export function isPartRow(name: string): boolean {
  return keyOf(name) === "mime-body-part";
}

/** The MCData message that a caption or a comment begins with. */
export function messageTypeOf(label: string): string | undefined {
  const key = `${keyOf(label).replace(/^sds-data-/, "data-")}-`;
  return Array.from(LAYOUTS.values(), ({ name }) => name).findLast((name) =>
    key.startsWith(`${keyOf(name)}-`),
  );
}

/** The path of the part that a caption or a comment begins with. */
export function partOf(label: string): string | undefined {
  const name =
    PARTS.find(([pattern]) => pattern.test(keyOf(label)))?.[1] ?? (messageTypeOf(label) && "signalling");
  return name === undefined ? undefined : `body/${name}`;
}

/** Whether a field may have several values, of which a table lists the one that must be there. */
export function isList(path: string): boolean {
  const name = /^header\/([^/]+)$/.exec(path)?.[1] ?? "";
  const isListHeader = [SIP_HEADERS, MSRP_HEADERS, HTTP_HEADERS].some(({ headers }) => headers[name]?.split);
  return isListHeader || /\/(?:accept-(?:wrapped-)?types|entry)$/.test(path);
}

/** Whether the UE reacts to this field of the SS's message, so that a wrong value spoils the test. */
export function isStimulus(path: string): boolean {
  if (/date-and-time$|\/origin\//.test(path)) return false;
  return (
    !path.startsWith("header/") ||
    /^header\/(?:Contact$|Record-Route|Location|\w+-Path|Message-ID|Via|From|To|Call-ID|CSeq)/.test(path)
  );
}
