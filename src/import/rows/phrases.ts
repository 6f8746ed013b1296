/** What a table's value cell says, to matchers. A phrase counts only if it is the whole cell. */
import { KEYWORDS, type Party } from "../../rules/model.js";
import type { OperandSpec } from "../../rules/read/schema.js";
import { codeNames, isCodeName, nameOfCode } from "./codes.js";
import { STEP_LABEL, TABLE_ID, withoutCitations } from "../document.js";
import type { DraftRow, Message } from "../draft-model.js";
import { isList, messageTypeOf, segmentsOf } from "../vocabulary.js";

/** The cell's surroundings. */
export interface Subject {
  /** From the root of the message. */
  readonly path: string;
  readonly comment: string;
  readonly tableName: string;
  readonly sender: Party | undefined;
  readonly isResponse: boolean;
  /** The messages that use the table. None for a default table. */
  readonly users: readonly Message[];
  readonly hasStep: (label: string) => boolean;
}

export interface Meaning {
  /** None where the cell asks for nothing. */
  readonly checks: readonly DraftRow[];
  /** Why the checks are only a proposal. */
  readonly doubt?: string | undefined;
}

type Phrase = readonly [RegExp, (match: readonly string[], subject: Subject) => Meaning | undefined];

export const PIXIT_NAME = /^(?:px|tsc)_\w+$/i;
const LONGEST_PHRASE = 400;
const TYPE_BITS = 0x3f;
const SAME =
  "(?:the )?same(?: value| URI| tag)? as(?: received| sent| used)?(?: by the (?:UE|SS))? in(?: the)?";
/** Where a flattened change may have ended: before a name or a quotation that follows without a space. */
const SEAM =
  /(?<=[A-Za-z)"])(?=px_|tsc_|"\w|any allowed value)|(?<=request)(?=message)|(?<=message)(?=request)/g;

function means(...checks: DraftRow[]): Meaning {
  return { checks };
}

function equals(value: OperandSpec, { path }: Subject): DraftRow {
  if (path === "header/Host") return { "any-of": [{ is: value }, { path: "header/Host/host", is: value }] };
  return isList(path) ? { includes: value } : { is: value };
}

function elementOf({ path }: Subject): string {
  return segmentsOf(path).at(-1) ?? "";
}

function isCoded(subject: Subject): boolean {
  return (
    /^body\/(?:signalling|payload)\/(?!extended)/.test(subject.path) &&
    codeNames(elementOf(subject)).length > 0
  );
}

function bitString(bits: string, subject: Subject): Meaning | undefined {
  const code = Number.parseInt(bits, 2);
  const element = elementOf(subject);
  if (!isCoded(subject))
    return /^(?:number-of-payloads|application-id)$/.test(element) ? means({ is: String(code) }) : undefined;
  const hasFlags = element === "message-type" && code > TYPE_BITS;
  const name = nameOfCode(element, hasFlags ? code & TYPE_BITS : code, messageTypeOf(subject.tableName));
  const described = subject.comment.toUpperCase();
  const checks = [{ is: name ?? `'${bits}'B` }];
  if (hasFlags)
    return { checks, doubt: "the protected or authenticated bit is set, and only the type is checked" };
  const isContradicted = name !== undefined && name !== described && isCodeName(element, described);
  return {
    checks,
    doubt: isContradicted ? `the bits mean ${name}, which is checked, and not ${described}` : undefined,
  };
}

function literal(text: string, subject: Subject): Meaning | undefined {
  if (isCoded(subject)) {
    if (/^[01]{4,8}$/.test(text)) return bitString(text, subject);
    return isCodeName(elementOf(subject), text.toUpperCase()) ? means({ is: text.toUpperCase() }) : undefined;
  }
  // The decoder takes these apart, so the whole is the value of no field.
  if (subject.path === "end-line" || (subject.path.startsWith("header/") && /[;,]/.test(text)))
    return undefined;
  if (subject.path.endsWith("Via/protocol")) return means({ is: text.replace(/\/(?:UDP|TCP|TLS)$/, "") });
  const isReserved = [...KEYWORDS, "ignored"].includes(text) || PIXIT_NAME.test(text);
  return means(equals(isReserved ? { text } : text, subject));
}

/** The role of the message that a cell names by its method. */
function roleOf(method: string, { isResponse, users }: Subject): string | undefined {
  const isNamed = (other: Message | undefined): boolean => method === "" || other?.start === method;
  if (isResponse && users.every(({ answers }) => isNamed(answers))) return "request";
  if (method === "INVITE") return "invite";
  return !isResponse && users.every(({ peerRequest }) => isNamed(peerRequest)) ? "peer-request" : undefined;
}

function sameAs(reference: string | undefined): Meaning | undefined {
  return reference === undefined ? undefined : means({ "same-as": reference });
}

function encrypted([, element = "", value = ""]: readonly string[], subject: Subject): Meaning | undefined {
  const inner = wholePhrase(value, subject);
  const doubt =
    element === elementOf(subject)
      ? undefined
      : `it names <${element}>, and the row's own element is checked`;
  return inner && { checks: [{ is: "protected" }, ...inner.checks], doubt };
}

function inChunk(...positions: string[]): DraftRow["if"] {
  return { "chunk/position": { "one-of": positions } };
}

function whole(pattern: string): RegExp {
  return new RegExp(`^(?:${pattern})$`, "i");
}

const PHRASES: readonly Phrase[] = [
  [whole('"?not present"?|absent|omitted'), () => means({ is: "absent" })],
  [whole("present|any(?: allowed)? value"), () => means({ is: "present" })],
  [whole("not checked|any(?: allowed)? value if present"), () => means({ is: "ignored" })],
  [whole("as specified (?:by|in) the test case"), () => means()],
  [PIXIT_NAME, ([name = ""], subject) => means(equals(name, subject))],
  [whole(`'([01]{1,16})'B`), ([, bits = ""], subject) => bitString(bits, subject)],
  [whole(String.raw`"([^"]+)"|(\d+)`), ([, text, digits], subject) => literal(text ?? digits ?? "", subject)],
  [
    whole(`"[^"]+"(?:(?:,| or) "[^"]+")+`),
    ([list = ""], subject) => {
      const values = (list.match(/"[^"]+"/g) ?? []).map(
        (one) => literal(one.slice(1, -1), subject)?.checks[0]?.is,
      );
      return values.every((value) => value !== undefined) && list.includes('" or "')
        ? means({ "one-of": values })
        : undefined;
    },
  ],
  [whole(`(?:any )?value starting with ["']([^"']+)["']`), ([, text]) => means({ "starts-with": { text } })],
  [whole("(?:any )?non-zero value"), () => means({ "at-least": "1" })],
  [whole("(?:the )?current (?:date and )?time"), () => means({ is: "now" })],
  [
    whole("value assigned by the SS"),
    (_, { comment }) => means({ is: /different value/i.test(comment) ? "fresh" : "present" }),
  ],
  [whole(String.raw`Encrypted <([\w-]+)> with mcdata\w+ set to (.+)`), encrypted],
  [
    whole(`(.{0,120}?)(?:as )?(?:described|specified|defined) in (?:TS [\\d.-]+,? )?Table (${TABLE_ID})`),
    ([, what = "", table]) => {
      if (/\b(?:not|if|unless|or|except|encrypted)\b/i.test(what)) return undefined;
      return means({ ...(/protected payload/i.test(what) ? { is: "protected" } : {}), table });
    },
  ],

  [whole(`${SAME} Transaction Identifier field`), () => sameAs("self:transaction")],
  [
    whole(`${SAME} step (${STEP_LABEL})`),
    ([, label = ""], { hasStep }) => sameAs(hasStep(label) ? `step ${label}` : undefined),
  ],
  [
    // A response goes to the previous hop only (RFC 4975 7.2).
    whole(`${SAME} From-Path of the MSRP SEND(?: request| message)?`),
    (_, { isResponse }) => sameAs(isResponse ? "request:header/From-Path[1]" : undefined),
  ],
  [
    whole(
      `${SAME}(?: (?:SIP|M[SR]{2}P|HTTP))?(?: (INVITE|MESSAGE|SEND|BYE|POST|PUT|GET))?(?: request)?(?: message)?`,
    ),
    ([, method = ""], subject) => sameAs(roleOf(method === "message" ? "" : method.toUpperCase(), subject)),
  ],
  [
    whole(
      String.raw`MSRP URI (?:of the \w\w \()?as provided by the (UE|SS)(?: in its SDP message sent to the \w\w)? during call establishment\)?`,
    ),
    ([, party], { sender }) =>
      sameAs(sender && `${party === sender ? "own" : "peer"}-sdp:body/sdp/media[=message]/path`),
  ],
  [
    whole("Access token as assigned to the UE by (?:the )?Token Response"),
    () =>
      means(
        { is: "present" },
        { includes: { "same-as": "token-response:body/json/access_token" }, "if-captured": true },
      ),
  ],

  // A length that frames its content is right wherever the content could be read.
  [whole("(?:the )?length of (?:the )?(?:message[ -]body|payload contents)"), () => means({ is: "present" })],
  [whole("(?:the )?length of the message in bytes"), () => sameAs("self:chunk/message-size")],
  [
    whole(String.raw`(?:set to )?the (?:file )?size of the (?:\w+ )?file`),
    (_, { path }) =>
      sameAs(
        /^body\/.*\/header\/Content-Length$/.test(path)
          ? `self:${path.replace(/header.*/, "size")}`
          : undefined,
      ),
  ],
  [
    // RFC 4975 7.1.1 counts from 1, and a UE that follows it must not fail.
    whole(
      "1 for the first chunk[a-z ]*, (?:the )?length of all previous chunks for [a-z ]* chunk(?: of the message)?",
    ),
    () =>
      means(
        { is: "1", if: inChunk("only", "first") },
        {
          "one-of": [{ "same-as": "self:chunk/offset" }, { "same-as": "self:chunk/offset", plus: 1 }],
          if: inChunk("middle", "last"),
        },
      ),
  ],
  [
    whole(String.raw`"\+" [^"]{0,200}further chunks[^"]{0,200}"\$" [^"]{0,200}last chunk[^"]{0,200}`),
    () => means({ is: "+", if: inChunk("first", "middle") }, { is: "$", if: inChunk("only", "last") }),
  ],
];

function wholePhrase(text: string, subject: Subject): Meaning | undefined {
  for (const [pattern, meaningOf] of PHRASES) {
    const match = pattern.exec(text);
    if (match) return meaningOf(match, subject);
  }
  return undefined;
}

/** Nothing where the cell is not understood. */
export function meaningOf(cell: string, subject: Subject): Meaning | undefined {
  if (cell.length > LONGEST_PHRASE) return undefined;
  const text = (cell.startsWith('"') ? cell : withoutCitations(cell)).replace(/\.$/, "");
  const meaning = wholePhrase(text, subject);
  if (meaning) return meaning;
  for (const { index } of text.matchAll(SEAM)) {
    const first = wholePhrase(text.slice(0, index), subject);
    if (first) return { ...first, doubt: "two wordings run together, and the first is checked" };
  }
  return undefined;
}
