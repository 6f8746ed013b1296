/**
 * Start lines, read in three ways. Where a message is known to begin, almost anything of the right
 * shape will do, since a faulty message must still be listed. In the middle of other bytes only a
 * known method or a version counts. A line that the capture cut is judged by its beginning.
 */
import type { Protocol } from "../message.js";
import { LF, lineText } from "./bytes.js";
import { MAX_START_LINE_BYTES } from "./limits.js";

export interface StartLine {
  readonly protocol: Protocol;
  /** The method, the status code, or `?`. */
  readonly start: string;
  readonly isRequest: boolean;
  readonly transaction?: string;
}

export const PROTOCOLS: readonly Protocol[] = ["sip", "msrp", "http"];

const SIP_METHODS =
  "INVITE|ACK|BYE|CANCEL|OPTIONS|REGISTER|PRACK|SUBSCRIBE|NOTIFY|PUBLISH|INFO|REFER|MESSAGE|UPDATE";
const HTTP_METHODS = "GET|HEAD|POST|PUT|DELETE|CONNECT|OPTIONS|TRACE|PATCH";
const TOKEN = "[\\w.!%*+`'~-]+";

interface Grammar {
  /** The words that a usual start line begins with. */
  readonly openers: readonly string[];
  readonly response: RegExp;
  readonly request: RegExp;
  /** Finds a start line that ends a line of other bytes. */
  readonly embedded: RegExp;
  /** The beginning of a request line that no other protocol has. */
  readonly cutRequest: RegExp;
}

const GRAMMARS: Readonly<Record<Protocol, Grammar>> = {
  sip: {
    openers: [...SIP_METHODS.split("|").map((method) => `${method} `), "SIP/"],
    response: /^[ \t]*SIP\/[\d.]*[ \t]+(\S+)/i,
    request: new RegExp(`^[ \\t]*(${TOKEN})[ \\t](?:.*[ \\t])?SIP/[\\d.]*[ \\t]*$`, "is"),
    embedded: new RegExp(`(?:${SIP_METHODS}) +\\S+ +SIP/\\d+\\.\\d+$|(?<!")SIP/\\d\\.\\d +\\d{3}(?: |$)`),
    cutRequest: new RegExp(`^(${SIP_METHODS}) +<?(?:sips?|tel|urn):`, "i"),
  },
  msrp: {
    openers: ["MSRP "],
    response: /^MSRP[ \t]+\S+[ \t]+(\d+)(?:\s|$)/i,
    request: /^MSRP[ \t]+\S+[ \t]+(\S+)/i,
    embedded: /MSRP [\w.+%=-]{1,64} (?:\d{3}(?: |$)|[A-Z]+$)/,
    cutRequest: /^MSRP [\w.+%=-]+(?: (SEND|REPORT)$| [A-Z\d]*$|$)/,
  },
  http: {
    openers: [...HTTP_METHODS.split("|").map((method) => `${method} `), "HTTP/"],
    response: /^HTTP\/[\d.]*[ \t]+(\S+)/i,
    request: new RegExp(`^(${TOKEN})[ \\t](?:.*[ \\t])?HTTP/[\\d.]*[ \\t]*$`, "is"),
    embedded: new RegExp(`(?:${HTTP_METHODS}) +\\S+ +HTTP/1\\.\\d$|(?<!")HTTP/1\\.\\d +\\d{3}(?: |$)`),
    cutRequest: new RegExp(`^(${HTTP_METHODS}) +(?:/|https?://)`),
  },
};

function startLine(protocol: Protocol, text: string, start: string, isRequest: boolean): StartLine {
  if (protocol !== "msrp") return { protocol, start, isRequest };
  // A transaction id is known only once the space after it is seen.
  return { protocol, start, isRequest, transaction: /^\S+\s+(\S+)\s/.exec(text)?.[1] };
}

export function unknownStartLine(protocol: Protocol): StartLine {
  return { protocol, start: "?", isRequest: true };
}

/** Reads a line at which a message is known to begin. */
export function readStartLine(protocol: Protocol, text: string): StartLine | undefined {
  const { response, request, cutRequest } = GRAMMARS[protocol];
  const status = response.exec(text)?.[1];
  if (status !== undefined) return startLine(protocol, text, status, false);
  // A SIP method with a SIP URI is SIP even without a version.
  const method = request.exec(text)?.[1] ?? (protocol === "sip" ? cutRequest.exec(text)?.[1] : undefined);
  return method === undefined ? undefined : startLine(protocol, text, method, true);
}

/** Reads the beginning of a line whose end is missing, if it can only be this protocol's. */
export function readCutStartLine(protocol: Protocol, bytes: Buffer): StartLine | undefined {
  const text = bytes.toString("latin1", 0, MAX_START_LINE_BYTES);
  const { response, cutRequest } = GRAMMARS[protocol];
  const status = response.exec(text)?.[1];
  if (status !== undefined) return startLine(protocol, text, status.length < 3 ? "?" : status, false);
  const request = cutRequest.exec(text);
  return request === null ? undefined : startLine(protocol, text, request[1] ?? "?", true);
}

/** Whether the text begins as a usual start line does, as far as it goes. */
export function opensAsUsual(protocol: Protocol, text: string): boolean {
  const beginning = text.slice(0, 16).toUpperCase();
  return GRAMMARS[protocol].openers.some((word) => beginning.startsWith(word) || word.startsWith(beginning));
}

/** Where in a line a start line begins, if other bytes may come before it; or -1. */
export function embeddedStart(protocol: Protocol, text: string): number {
  const offset = text.search(GRAMMARS[protocol].embedded);
  if (offset >= 0 || !opensAsUsual(protocol, text)) return offset;
  return readStartLine(protocol, text) === undefined ? -1 : 0;
}

/** What a stream holds at a place where a message should begin. `partial`: the line has not ended yet. */
export function startLineAt(protocol: Protocol, bytes: Buffer, at: number): StartLine | "partial" | "junk" {
  const feed = bytes.indexOf(LF, at);
  if ((feed < 0 ? bytes.length : feed) - at > MAX_START_LINE_BYTES) {
    // Our limit is not the sender's fault, so a line that passes it is judged by its beginning.
    return readCutStartLine(protocol, bytes.subarray(at)) ?? "junk";
  }
  if (feed < 0) return "partial";
  const text = lineText(bytes, at, feed);
  const line = readStartLine(protocol, text);
  if (line === undefined) return "junk";
  // In `--INVITE sip:…` the hyphens are left over from a body, though a method may hold them.
  const isGlued = line.isRequest && /[^A-Z]/.test(line.start) && embeddedStart(protocol, text) > 0;
  return isGlued ? "junk" : line;
}

/** Whether the unended line at `at` may be the beginning of a message. */
export function mayBeginAt(protocol: Protocol, bytes: Buffer, at: number): boolean {
  return opensAsUsual(protocol, bytes.toString("latin1", at, at + 16));
}
