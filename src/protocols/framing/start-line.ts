/**
 * Start lines, read in three ways. Where a message is known to begin, almost anything of the right
 * shape will do, since a faulty message must still be listed. In the middle of other bytes only a
 * known method or a version counts. A line that the capture cut is judged by its beginning.
 */
import type { Protocol } from "../message.js";
import { LF, lineText } from "./bytes.js";
import { MAX_START_LINE_BYTES } from "./limits.js";
import type { TextSyntax } from "./text-syntax.js";

export interface StartLine {
  readonly protocol: Protocol;
  /** Missing for a binary protocol. */
  readonly syntax?: TextSyntax;
  /** The method, the status code, or `?`. */
  readonly start: string;
  readonly isRequest: boolean;
  readonly transaction?: string;
}

function startLine(syntax: TextSyntax, text: string, start: string, isRequest: boolean): StartLine {
  return {
    protocol: syntax.protocol,
    syntax,
    start,
    isRequest,
    transaction: syntax.transaction?.exec(text)?.[1],
  };
}

export function unknownStartLine(syntax: TextSyntax): StartLine {
  return startLine(syntax, "", "?", true);
}

/** Reads a line at which a message is known to begin. */
export function readStartLine(syntax: TextSyntax, text: string): StartLine | undefined {
  const { response, request, cutRequest } = syntax;
  const status = response.exec(text)?.[1];
  if (status !== undefined) return startLine(syntax, text, status, false);
  const method =
    request.exec(text)?.[1] ?? (syntax.mayLackVersion === true ? cutRequest.exec(text)?.[1] : undefined);
  return method === undefined ? undefined : startLine(syntax, text, method, true);
}

/** Reads the beginning of a line whose end is missing, if it can only be this protocol's. */
export function readCutStartLine(syntax: TextSyntax, bytes: Buffer): StartLine | undefined {
  const text = bytes.toString("latin1", 0, MAX_START_LINE_BYTES);
  const { response, cutRequest } = syntax;
  const status = response.exec(text)?.[1];
  if (status !== undefined) return startLine(syntax, text, status.length < 3 ? "?" : status, false);
  const request = cutRequest.exec(text);
  return request === null ? undefined : startLine(syntax, text, request[1] ?? "?", true);
}

/** Whether the text begins as a usual start line does, as far as it goes. */
export function opensAsUsual(syntax: TextSyntax, text: string): boolean {
  const beginning = text.slice(0, 16).toUpperCase();
  return syntax.openers.some((word) => beginning.startsWith(word) || word.startsWith(beginning));
}

/** Where in a line a start line begins, if other bytes may come before it; or -1. */
export function embeddedStart(syntax: TextSyntax, text: string): number {
  const offset = text.search(syntax.embedded);
  if (offset >= 0 || !opensAsUsual(syntax, text)) return offset;
  return readStartLine(syntax, text) === undefined ? -1 : 0;
}

/** What a stream holds at a place where a message should begin. `partial`: the line has not ended yet. */
export function startLineAt(syntax: TextSyntax, bytes: Buffer, at: number): StartLine | "partial" | "junk" {
  const feed = bytes.indexOf(LF, at);
  if ((feed < 0 ? bytes.length : feed) - at > MAX_START_LINE_BYTES) {
    // Our limit is not the sender's fault, so a line that passes it is judged by its beginning.
    return readCutStartLine(syntax, bytes.subarray(at)) ?? "junk";
  }
  if (feed < 0) return "partial";
  const text = lineText(bytes, at, feed);
  const line = readStartLine(syntax, text);
  if (line === undefined) return "junk";
  // In `--INVITE sip:…` the hyphens are left over from a body, though a method may hold them.
  const isGlued = line.isRequest && /[^A-Z]/.test(line.start) && embeddedStart(syntax, text) > 0;
  return isGlued ? "junk" : line;
}

/** Whether the unended line at `at` may be the beginning of a message. */
export function mayBeginAt(syntax: TextSyntax, bytes: Buffer, at: number): boolean {
  return opensAsUsual(syntax, bytes.toString("latin1", at, at + 16));
}
