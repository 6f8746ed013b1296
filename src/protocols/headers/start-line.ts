/** The first line of a SIP or HTTP message, which have the same shape. */
import { leaf, malformed, ungrammatical, withProblems } from "../build-field.js";
import type { Content } from "../build-field.js";
import type { Field, Span } from "../field.js";
import { after, groupsOf, textOf, through, trim, wordsOf } from "../spans.js";
import { TOKEN } from "./syntax.js";

export interface StartLineSyntax {
  readonly source: string;
  readonly version: RegExp;
  readonly readTarget: (span: Span) => Field;
}

function versionField(span: Span, { version, source }: StartLineSyntax): Field {
  const text = textOf(span);
  return withProblems(leaf("version", "token", span, text), [
    version.test(text)
      ? /[a-z]/.test(text) && ungrammatical("The protocol version is not in capitals", source)
      : malformed("The start line has no valid protocol version", source),
  ]);
}

/** A status code and the phrase after it, which may be empty. */
export function statusFields(span: Span, source: string): Field[] {
  const [status = span] = groupsOf(span, /^(\S*)/d);
  return [
    withProblems(leaf("status", "number", status), [
      !/^\d{3}$/.test(textOf(status)) && malformed("The status code is not three digits", source),
    ]),
    leaf("reason", "text", trim(after(span, status))),
  ];
}

export function readStatusLine(line: Span, syntax: StartLineSyntax): Content {
  const [version = line] = wordsOf(line);
  const children = [
    versionField(version, syntax),
    ...statusFields(trim(after(line, version)), syntax.source),
  ];
  const isSpacedRightly = /^\S+ \S+ /.test(textOf(line));
  return withProblems<Content>({ children }, [
    !isSpacedRightly &&
      ungrammatical("The status line does not have one space on each side of the status code", syntax.source),
  ]);
}

export function readRequestLine(line: Span, syntax: StartLineSyntax): Content {
  const [method = line, ...words] = wordsOf(line);
  const version = words.length > 1 ? words.pop() : undefined;
  const [first, last] = [words[0], words.at(-1)];
  const target = first && last && through(first, last);
  const children = [
    leaf("method", "text", method),
    ...(target ? [syntax.readTarget(target)] : []),
    ...(version ? [versionField(version, syntax)] : []),
  ];
  if (!target || !version || words.length > 1 || !TOKEN.test(textOf(method))) {
    const problem = malformed("The request line is not a method, a target and a version", syntax.source);
    return { children, problems: [problem] };
  }
  const isSpacedRightly = /^[^ \t]+ [^ \t]+ [^ \t]+$/.test(textOf(line));
  return withProblems<Content>({ children }, [
    !isSpacedRightly &&
      ungrammatical("The request line has other white space than one space between its parts", syntax.source),
  ]);
}
