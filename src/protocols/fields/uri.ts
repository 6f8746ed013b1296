/** Takes URIs apart into the normalised pieces that their specifications compare. */
import { isIPv6 } from "node:net";
import { unescape } from "node:querystring";

export interface HostPort {
  /** In lower case; an IPv6 address in its shortest form, without brackets. */
  readonly host: string;
  readonly port?: number;
}

export interface SipUri extends HostPort {
  readonly scheme: string;
  readonly userinfo?: string;
  readonly parameters: ReadonlyMap<string, string>;
  readonly headers: readonly string[];
}

const NO_PARAMETERS: SipUri["parameters"] = new Map();
const UNRESERVED = /[\w.~-]/;
const SIP_UNRESERVED = /[^;/?:@&=+$,%]/;

/** Leaves a broken escape as it is. */
export function percentDecoded(text: string): string {
  return unescape(text);
}

/** Undoes the escapes of characters that mean the same either way, and spells the others alike. */
function normaliseEscapes(text: string, plain: RegExp): string {
  if (!text.includes("%")) return text;
  return text.replace(/%([0-9a-f]{2})/gi, (escape, hex: string) => {
    const character = String.fromCharCode(parseInt(hex, 16));
    return plain.test(character) ? character : escape.toUpperCase();
  });
}

export function schemeOf(uri: string): string | undefined {
  return /^([a-z][a-z0-9+.-]*):/i.exec(uri)?.[1]?.toLowerCase();
}

/** Node's test is slow, above all the first time. An address has at least two colons, and begins with hex digits. */
function isIpv6Address(text: string): boolean {
  return /^[\da-f]{0,4}:[\da-f]{0,4}:/i.test(text) && isIPv6(text);
}

function shortestIpv6(address: string): string | undefined {
  if (!isIpv6Address(address)) return undefined;
  const [bare = "", ...zone] = address.split("%");
  const url = `http://[${bare}]`;
  return URL.canParse(url) ? [new URL(url).hostname.slice(1, -1), ...zone].join("%") : undefined;
}

/** Also takes an IPv6 address without brackets, as SDP writes it. */
export function parseHostPort(text: string): HostPort | undefined {
  const bareAddress = shortestIpv6(text);
  if (bareAddress !== undefined) return { host: bareAddress };
  const [, literal, name, port] = /^(?:\[([^\]]+)\]|([\w.~%-]+))(?::(\d+))?$/.exec(text) ?? [];
  const host =
    literal === undefined ? name && normaliseEscapes(name, UNRESERVED).toLowerCase() : shortestIpv6(literal);
  if (host === undefined || Number(port) > 0xffff) return undefined;
  return port === undefined ? { host } : { host, port: Number(port) };
}

/** Within a URI, brackets are needed to tell an IPv6 address from its port. */
function parseAuthority(text: string): HostPort | undefined {
  return isIpv6Address(text) ? undefined : parseHostPort(text);
}

function nameAndValue(parameter: string): [string, string] {
  const [name = "", ...value] = parameter.split("=");
  return [name.toLowerCase(), value.join("=")];
}

/** RFC 3261 19.1.1. */
export function parseSipUri(uri: string): SipUri | undefined {
  const [, scheme, userinfo, authority = "", parameters = "", headers] =
    /^(sips?):(?:([^@]+)@)?([^;?@]+)(;[^?]*)?(?:\?(.*))?$/i.exec(uri) ?? [];
  const hostPort = parseAuthority(authority);
  if (scheme === undefined || hostPort === undefined) return undefined;
  const normal = (text: string): string => normaliseEscapes(text, SIP_UNRESERVED);
  return {
    host: hostPort.host,
    port: hostPort.port,
    scheme: scheme.toLowerCase(),
    userinfo: userinfo && normal(userinfo),
    parameters:
      parameters === ""
        ? NO_PARAMETERS
        : new Map(normal(parameters).toLowerCase().split(";").slice(1).map(nameAndValue)),
    headers:
      headers
        ?.split("&")
        .map((header) => nameAndValue(normal(header)).join("="))
        .sort() ?? [],
  };
}

/** One spelling for all equal MSRP URIs (RFC 4975 6.1), which leaves out the userinfo and extra parameters. */
export function normalMsrpUri(uri: string): string | undefined {
  const [, scheme, authority = "", session = "", transport] =
    /^(msrps?):\/\/(?:[^@/]*@)?([^/;@]+)(\/[^;]+)?;([a-z0-9]+)(?:;.*)?$/i.exec(uri) ?? [];
  const hostPort = parseAuthority(authority);
  if (scheme === undefined || transport === undefined || hostPort === undefined) return undefined;
  const host = hostPort.host.includes(":") ? `[${hostPort.host}]` : hostPort.host;
  const port = hostPort.port === undefined ? "" : `:${hostPort.port}`;
  return `${scheme.toLowerCase()}://${host}${port}${session};${transport.toLowerCase()}`;
}

/** RFC 3986 6.2.2 and 6.2.3. */
export function normalHttpUri(uri: string): string | undefined {
  // URL would mend what the first test refuses: missing slashes, backslashes, white space.
  if (!/^https?:\/\/[^/\\\s][^\\\s]*$/i.test(uri) || !URL.canParse(uri)) return undefined;
  return normaliseEscapes(new URL(uri).href, UNRESERVED);
}

/** RFC 3966 4. */
export function normalTelUri(uri: string): string | undefined {
  const [, number, parameters = ""] = /^tel:([^;]+)(;.*)?$/.exec(uri.toLowerCase()) ?? [];
  if (number === undefined) return undefined;
  const digits = (text: string): string => percentDecoded(text).replace(/[-.()]/g, "");
  const pairs = parameters
    .split(";")
    .slice(1)
    .map(nameAndValue)
    .map(([name, value]) => `${name}=${name === "ext" || value.startsWith("+") ? digits(value) : value}`);
  return [`tel:${digits(number)}`, ...pairs.sort()].join(";");
}
