/** When two values of a kind are the same, and when a value is one of its kind at all. */
import type { FieldKind } from "../field.js";
import { redactUrl } from "./secret-fields.js";
import { normalHttpUri, normalMsrpUri, normalTelUri, parseHostPort, parseSipUri, schemeOf } from "./uri.js";
import type { SipUri } from "./uri.js";

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const ISO_TIME = /^(?:\d{4}|\+\d{6})-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;
const UUID_URN = "urn:uuid:";

/** The parameters that make two SIP URIs differ even when only one has them (RFC 3261 19.1.4). */
const BINDING_PARAMETERS = new Set(["transport", "user", "ttl", "method", "maddr"]);

function normalUuid(text: string): string | undefined {
  return UUID.test(text) ? text.toLowerCase() : undefined;
}

/** Kept as digits: an SDP session id is too long for a double. */
function normalNumber(text: string): string | undefined {
  return /^\d+$/.test(text) ? text.replace(/^0+(?=\d)/, "") : undefined;
}

function normalUri(uri: string): string | undefined {
  const scheme = schemeOf(uri);
  if (scheme === undefined || /[\s<>"\p{Cc}]/u.test(uri) || uri.length === scheme.length + 1)
    return undefined;
  switch (scheme) {
    case "sip":
    case "sips":
      return parseSipUri(uri) && uri;
    case "msrp":
    case "msrps":
      return normalMsrpUri(uri);
    case "http":
    case "https":
      // A field holds digests in place of credentials; a value from the user does not.
      return normalHttpUri(redactUrl(uri));
    case "tel":
      return normalTelUri(uri);
    default:
      if (!uri.toLowerCase().startsWith(UUID_URN)) return uri;
      return normalUuid(uri.slice(UUID_URN.length)) && uri.toLowerCase();
  }
}

/** One spelling for all equal values (SIP URIs aside), or nothing where the value is not of the kind. */
function normalForm(kind: FieldKind, value: string): string | undefined {
  switch (kind) {
    case "group":
    case "text":
      return value;
    case "bytes":
      return value.toLowerCase();
    case "token":
      return /^\S+$/.test(value) ? value.toLowerCase() : undefined;
    case "enum":
      return value === "" || value.startsWith("reserved (") ? undefined : value.toLowerCase();
    case "number":
    case "status-id":
      return normalNumber(value);
    case "uuid":
      return normalUuid(value);
    case "time":
      return ISO_TIME.test(value) && !Number.isNaN(Date.parse(value)) ? String(Date.parse(value)) : undefined;
    case "host-port": {
      const hostPort = parseHostPort(value);
      return hostPort && `${hostPort.host} ${hostPort.port ?? ""}`;
    }
    case "uri":
      return normalUri(value);
  }
}

function parametersAllow(a: SipUri, b: SipUri): boolean {
  return [...a.parameters].every(([name, value]) => {
    const other = b.parameters.get(name);
    if (other === undefined) return !BINDING_PARAMETERS.has(name);
    return sameValue(name === "maddr" ? "host-port" : "text", value, other);
  });
}

/** Not transitive, so there is no normal form to compare. */
function sameSipUri(a: SipUri, b: SipUri): boolean {
  return (
    a.scheme === b.scheme &&
    a.userinfo === b.userinfo &&
    a.host === b.host &&
    a.port === b.port &&
    a.headers.join("&") === b.headers.join("&") &&
    parametersAllow(a, b) &&
    parametersAllow(b, a)
  );
}

/** Values that are not of the kind, such as `*` for a number, compare as text. */
export function sameValue(kind: FieldKind, a: string, b: string): boolean {
  if (a === b) return true;
  if (kind === "token" || kind === "enum") return a.toLowerCase() === b.toLowerCase();
  const normal = normalForm(kind, a);
  const other = normalForm(kind, b);
  if (normal === undefined || other === undefined) return false;
  const [sipA, sipB] = kind === "uri" ? [parseSipUri(a), parseSipUri(b)] : [];
  return sipA && sipB ? sameSipUri(sipA, sipB) : normal === other;
}

export function isValid(kind: FieldKind, value: string): boolean {
  return normalForm(kind, value) !== undefined;
}
