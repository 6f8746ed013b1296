/** The headers of RFC 4975 9, and MSRP URIs as fields. */
import { leaf, amended } from "../build-field.js";
import { isValid } from "../fields/equality.js";
import type { Span } from "../field.js";
import { headerTable, type HeaderTable } from "../headers/block.js";
import {
  CHALLENGE,
  CREDENTIALS,
  essential,
  faultUnless,
  MEDIA_TYPE,
  NUMBER,
  once,
  TEXT,
  WORD,
} from "../headers/readers.js";
import type { HeaderSyntax, Reading } from "../headers/readers.js";
import { groupsOf, textOf, wordsOf } from "../spans.js";

export const IDENT = /^[a-z\d][a-z\d.+%=-]{3,31}$/i;
export const IDENT_RULE = "4 to 32 letters, digits or characters of .-+%=, the first a letter or digit";

/** A URI of a path, with its `host`, `port` and `session-id`. SDP's `a=path` has the same. */
export function readMsrpUri(name: string, span: Span): Reading {
  const [literal, hostName, port, sessionId] = groupsOf(
    span,
    /^msrps?:\/\/(?:[^@/]*@)?(?:\[([^\]]*)\]|([^:/;]*))(?::(\d+))?(?:\/([^;]+))?/di,
  );
  const host = literal ?? hostName;
  const children = [
    ...(host ? [leaf("host", "host-port", host)] : []),
    ...(port ? [leaf("port", "number", port)] : []),
    ...(sessionId ? [leaf("session-id", "text", sessionId)] : []),
  ];
  const sound = host !== undefined && isValid("uri", textOf(span));
  return faultUnless(sound, amended(leaf(name, "uri", span), { children }), "holds no valid MSRP URI");
}

const PATH: HeaderSyntax = { kind: "uri", read: readMsrpUri, split: wordsOf };

const BYTE_RANGE: HeaderSyntax = {
  kind: "text",
  read(name, value) {
    const [start, end, total] = groupsOf(value, /^(\d+)-(\d+|\*)\/(\d+|\*)$/d);
    const field = TEXT.read(name, value);
    if (!start || !end || !total) return { ...field, fault: "is not of the form start-end/total" };
    const children = [
      leaf("start", "number", start),
      leaf("end", "number", end),
      leaf("total", "number", total),
    ];
    return amended(field, { children });
  },
};

/** Only a remark: stacks in use put a whole UUID here, and their peers take it. */
const MESSAGE_ID: HeaderSyntax = {
  kind: "text",
  isTolerated: true,
  read: (name, value) =>
    faultUnless(IDENT.test(textOf(value)), TEXT.read(name, value), `is not ${IDENT_RULE}`),
};

function oneOf(...values: string[]): HeaderSyntax {
  const slip = `is none of ${values.join(", ")}`;
  return { ...WORD, slipIn: (text) => (values.includes(text.toLowerCase()) ? undefined : slip) };
}

const STATUS: HeaderSyntax = {
  kind: "text",
  read(name, value) {
    const [namespace, code] = groupsOf(value, /^(\d{3}) (\d{3})(?: |$)/d);
    const field = TEXT.read(name, value);
    if (!namespace || !code) return { ...field, fault: "is not a namespace and a status code" };
    return amended(field, { children: [leaf("namespace", "text", namespace), leaf("code", "number", code)] });
  },
};

/** MSRP's own headers allow no white space but one space after the colon. MIME's headers are freer. */
function slipInLine(line: string): string | undefined {
  if (/^content-(?!type)/i.test(line)) return undefined;
  if (line.includes("\n")) return "is folded over several lines";
  return /^[^\s:]+: /.test(line) ? undefined : "does not have a colon and one space after its name";
}

const HEADERS = headerTable("RFC 4975 9", {
  Authorization: CREDENTIALS,
  "Byte-Range": once(essential(BYTE_RANGE)),
  "Content-Disposition": WORD,
  "Content-ID": TEXT,
  "Content-Transfer-Encoding": WORD,
  "Content-Type": once(essential(MEDIA_TYPE)),
  Expires: NUMBER,
  "Failure-Report": once(oneOf("yes", "no", "partial")),
  "From-Path": once(essential(PATH)),
  "Message-ID": once(MESSAGE_ID),
  Status: once(STATUS),
  "Success-Report": once(oneOf("yes", "no")),
  "To-Path": once(essential(PATH)),
  "Use-Path": PATH,
  "WWW-Authenticate": CHALLENGE,
});

export const MSRP_HEADERS: HeaderTable = { ...HEADERS, slipInLine };
