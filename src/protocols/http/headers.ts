/** The HTTP headers that have a structure, and how each is read. */
import { leaf, amended } from "../build-field.js";
import { headerTable, type HeaderTable } from "../headers/block.js";
import {
  CHALLENGE,
  CREDENTIALS,
  DATE,
  essential,
  IDENTITY,
  listOf,
  MEDIA_TYPE,
  once,
  plain,
  SECRET,
  TEXT,
  WORD,
} from "../headers/readers.js";
import type { HeaderSyntax } from "../headers/readers.js";
import { urlField } from "../fields/secret-fields.js";
import { groupsOf } from "../spans.js";

const HOST: HeaderSyntax = {
  kind: "host-port",
  read(name, value) {
    const field = leaf(name, "host-port", value);
    const [host, port] = groupsOf(value, /^(\[[^\]]+\]|[^\s:/@]*)(?::(\d+)?)?$/d);
    if (!host) return { ...field, fault: "is not a host with an optional port" };
    return amended(field, {
      children: [leaf("host", "token", host), ...(port ? [leaf("port", "number", port)] : [])],
    });
  },
};

/** May be relative, so it is not checked. */
const REFERENCE: HeaderSyntax = { kind: "uri", read: (name, value) => urlField(name, "uri", value) };

const WORDS = listOf(WORD);

function slipInLine(line: string): string | undefined {
  if (/^[^:]*[ \t]:/.test(line)) return "has white space before its colon";
  return line.includes("\n") ? "is folded over several lines" : undefined;
}

const HEADERS = headerTable("RFC 9112 5", {
  Accept: WORDS,
  "Accept-Encoding": WORDS,
  Authorization: once(essential(CREDENTIALS)),
  "Cache-Control": listOf(TEXT),
  Connection: WORDS,
  "Content-Disposition": WORD,
  "Content-Encoding": WORDS,
  // The framing reports a length that is wrong or no number.
  "Content-Length": plain("number"),
  "Content-Location": REFERENCE,
  "Content-Type": MEDIA_TYPE,
  Cookie: SECRET,
  // A recipient must also take two obsolete forms (RFC 9110 5.6.7).
  Date: { ...DATE, isTolerated: true },
  Expect: WORD,
  Host: once(essential(HOST)),
  Location: REFERENCE,
  "P-Asserted-Identity": listOf(IDENTITY),
  "Proxy-Authenticate": CHALLENGE,
  "Proxy-Authorization": CREDENTIALS,
  Referer: REFERENCE,
  Server: TEXT,
  "Set-Cookie": SECRET,
  "Transfer-Encoding": WORDS,
  "User-Agent": TEXT,
  "WWW-Authenticate": CHALLENGE,
  "X-3GPP-Asserted-Identity": listOf(IDENTITY),
  "X-3GPP-Intended-Identity": listOf(IDENTITY),
});

export const HTTP_HEADERS: HeaderTable = { ...HEADERS, slipInLine };
