/** A block of header lines to the `header` group, by a protocol's table of headers. */
import { shorten } from "../../common/printable.js";
import {
  group,
  hiddenBy,
  leaf,
  malformed,
  remark,
  ungrammatical,
  withExtent,
  withProblems,
} from "../build-field.js";
import type { Field, Problem, Span } from "../field.js";
import { LIMITS, pastLimit } from "../limits.js";
import { findSecrets, isSecretHeader, secretField } from "../fields/secret-fields.js";
import {
  after,
  before,
  cutAt,
  firstLine,
  isBlank,
  octetAt,
  sizeOf,
  slice,
  textOf,
  through,
  trim,
} from "../spans.js";
import type { Line } from "../spans.js";
import { SECRET, UNKNOWN } from "./readers.js";
import type { HeaderSyntax } from "./readers.js";
import { itemExtent, TOKEN, unfolded } from "./syntax.js";

export interface HeaderTable {
  /** The clause to cite for a fault. */
  readonly source: string;
  readonly headers: Readonly<Record<string, HeaderSyntax>>;
  /** By name or compact form, in lower case. */
  readonly canonicalNames: ReadonlyMap<string, string>;
  /** What the protocol's grammar forbids in a line that others would allow. It completes "The X header …". */
  readonly slipInLine?: (line: string) => string | undefined;
}

export interface HeaderBlock {
  readonly header: Field;
  /** What follows the blank line. Missing where there is no blank line. */
  readonly rest?: Span;
}

const NEAR_SECRET = /authorization|authenticate|cookie|bearer/i;
const SHOWN_CHARACTERS = 60;
const PRINTABLE_LINE = /^[ -~]*$/;
/** Any but a tab, a line end within a folded line, and one that a backslash quotes. */
const CONTROL_CHARACTER = /(?<!\\)[^\t\n\r -~\x80-\uffff]|\r(?!\n)/;

export function headerTable(
  source: string,
  headers: Readonly<Record<string, HeaderSyntax>>,
  compactForms: Readonly<Record<string, string>> = {},
): HeaderTable {
  const names = Object.keys(headers).map((name) => [name.toLowerCase(), name] as const);
  return { source, headers, canonicalNames: new Map([...names, ...Object.entries(compactForms)]) };
}

/** A line with the lines folded into it. A blank line has none. */
function foldedLine(span: Span): Line {
  const first = firstLine(span);
  let last = first;
  while (sizeOf(first.content) > 0 && isBlank(octetAt(span, last.extent.end - span.start))) {
    last = firstLine(after(span, last.extent));
  }
  if (last === first) return first;
  return { content: through(span, last.content), extent: through(span, last.extent), ended: last.ended };
}

/** Whether a line that is no header may be the tail of a credential in the line before it. */
function followsSecret(previous: Field | undefined): boolean {
  return previous?.secret === true || NEAR_SECRET.test(previous?.name ?? "");
}

function brokenLine(line: Line, previous: Field | undefined, source: string): Field {
  const text = unfolded(line.content);
  const secret = NEAR_SECRET.test(text) || followsSecret(previous) || findSecrets(line.content).length > 0;
  const field = secret
    ? secretField("unparsed", line.content)
    : leaf("unparsed", "text", line.content, shorten(text, SHOWN_CHARACTERS));
  const which = secret ? "A header line with credentials" : `The header line "${field.value ?? ""}"`;
  const fault = text.includes(":") ? "has no valid name before its colon" : "has no colon";
  return withProblems(withExtent(field, line.extent), [malformed(`${which} ${fault}`, source)]);
}

function valueFields(name: string, value: Span, line: Line, syntax: HeaderSyntax, source: string): Field[] {
  const listed = syntax.split?.(value) ?? [];
  const items = listed.length > 0 ? listed : [value];
  const problem = syntax.essential ? malformed : syntax.isTolerated ? remark : ungrammatical;
  return items.map((item, index) => {
    const reading = syntax.read(name, item);
    const extent = itemExtent(items, index, line.extent);
    if (reading.fault !== undefined) {
      const { fault, ...field } = reading;
      return withProblems(withExtent(field, extent), [problem(`The ${name} header ${fault}`, source)]);
    }
    const slip = syntax.slipIn?.(unfolded(item));
    return withProblems(withExtent(reading, extent), [
      slip !== undefined && ungrammatical(`The ${name} header ${slip}`, source),
    ]);
  });
}

function lineProblem(name: string, line: Line, table: HeaderTable): Problem | false {
  const text = textOf(line.content);
  const slip =
    !PRINTABLE_LINE.test(text) && CONTROL_CHARACTER.test(text)
      ? "holds a control character"
      : table.slipInLine?.(text);
  return slip !== undefined && ungrammatical(`The ${name} header ${slip}`, table.source);
}

function unknownSyntax(name: string, value: Span): HeaderSyntax {
  return isSecretHeader(name) || /^(?:bearer|basic) \S+$/i.test(unfolded(trim(value))) ? SECRET : UNKNOWN;
}

function readLines(lines: readonly Line[], table: HeaderTable): Field[] {
  const fields: Field[] = [];
  const seenOnce: string[] = [];
  for (const line of lines) {
    const [nameSpan, value] = cutAt(line.content, ":");
    const sent = unfolded(nameSpan).trimEnd();
    if (!value || !TOKEN.test(sent)) {
      fields.push(brokenLine(line, fields.at(-1), table.source));
      continue;
    }
    const known = table.canonicalNames.get(sent.toLowerCase());
    const name = known ?? sent;
    const syntax = (known === undefined ? undefined : table.headers[known]) ?? unknownSyntax(name, value);
    const repeated = syntax.once === true && seenOnce.includes(name);
    const repeat = repeated && malformed(`The ${name} header is given more than once`, table.source);
    let slip = lineProblem(name, line, table);
    for (const field of valueFields(name, trim(value), line, syntax, table.source)) {
      fields.push(withProblems(field, [repeat, field.problems === undefined && slip]));
      slip = false;
    }
    if (syntax.once && !repeated) seenOnce.push(name);
  }
  return fields;
}

/** `cut` says why the bytes stop early, if they do; a last line without its end is then left unread. */
export function readHeaderBlock(span: Span, table: HeaderTable, cut?: string): HeaderBlock {
  const tooLong = sizeOf(span) > LIMITS.headerBytes;
  const stop = tooLong ? pastLimit("The header block", LIMITS.headerBytes, "octets") : cut;
  const lines: Line[] = [];
  let unread = slice(span, 0, LIMITS.headerBytes);
  while (sizeOf(unread) > 0) {
    const line = foldedLine(unread);
    if (!line.ended && stop !== undefined) break;
    if (sizeOf(line.content) === 0) {
      const header = group("header", before(span, line.extent), readLines(lines, table));
      return { header, rest: after(span, line.extent) };
    }
    lines.push(line);
    unread = after(unread, line.extent);
  }
  const fields = readLines(lines, table);
  const tail = slice(span, unread.start - span.start);
  const secrets =
    sizeOf(tail) > 0 && followsSecret(fields.at(-1)) ? [secretField("secret", tail)] : findSecrets(tail);
  return { header: hiddenBy(group("header", span, [...fields, ...secrets]), stop) };
}
