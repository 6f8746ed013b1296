/** The module parameters of a TTCN-3 run-time configuration (.cfg). Only literals are evaluated. */
import { slip } from "./typed-text.js";

export interface ModuleParameter {
  /** Without its module. */
  readonly name: string;
  /** The text of a string or a bare literal. Undefined for a record, a list, a macro or an expression. */
  readonly value: string | undefined;
  readonly line: number;
}

export interface TtcnConfig {
  readonly parameters: readonly ModuleParameter[];
  readonly warnings: readonly string[];
}

interface Token {
  readonly text: string;
  readonly line: number;
}

const PARAMETERS_SECTION = "MODULE_PARAMETERS";
const SECTION = /\[[ \t]*[a-z][a-z_ ]{0,40}\]/;
const COMMENT = /(?:#|\/\/).*|\/\*[^]*?(?:\*\/|$(?![^]))/;
const STRING = /"(?:[^"\\\n]|\\[^]|"")*"?|[“„][^“”\n]*[“”]?|'[^'\n]*'[a-z]?/;
const WORD = /[\w.*-]+(?:\[\d+\][\w.]*)*/;
const TOKEN = new RegExp(
  [COMMENT, SECTION, STRING, WORD, /[:&]=|\n|\S/].map(({ source }) => source).join("|"),
  "gi",
);

export function isTtcnConfig(text: string): boolean {
  return /^[^\S\n\r\u2028\u2029]*(?:\[[ \t]*module[_ ]parameters[ \t]*\]|[\w.*]+[ \t]*:=)/im.test(text);
}

function* tokensOf(text: string, path: string): Generator<Token> {
  let line = 1;
  for (const [token] of text.matchAll(TOKEN)) {
    if (token.startsWith("/*") && !token.endsWith("*/")) {
      throw slip(`${path}:${line}`, "this comment is not closed");
    }
    if (!/^(?:\n|#|\/[/*])/.test(token)) yield { text: token, line };
    if (token.includes("\n")) line += token.split("\n").length - 1;
  }
}

function sectionOf({ text }: Token): string | undefined {
  return text.startsWith("[") && text.length > 1
    ? text.slice(1, -1).trim().replaceAll(" ", "_").toUpperCase()
    : undefined;
}

function stringOf(text: string): string | undefined {
  if (/^[“„].*[“”]$/.test(text)) return text.slice(1, -1);
  if (text.length < 2 || !text.startsWith('"') || !text.endsWith('"')) return undefined;
  return text.slice(1, -1).replace(/\\\n|\\(["'\\])|"(")/g, "$1$2");
}

/** A number, a truth value, `omit`, or strings joined by `&`. Another bare word would be a reference. */
function valueOf(tokens: readonly Token[]): string | undefined {
  const texts = tokens.map(({ text }) => text);
  while (texts.at(-1) === ";") texts.pop();
  const bare = texts.join(" ");
  if (/^(?:|true|false|omit|[\d.]+(?: ?[a-z]+)?)$/i.test(bare)) return bare;
  const parts = texts.map((text, index) =>
    index % 2 === 0 ? stringOf(text) : text === "&" ? "" : undefined,
  );
  return texts.length % 2 === 1 && !parts.includes(undefined) ? parts.join("") : undefined;
}

/** Where each assignment starts. A semicolon is optional, so it is `name :=` outside braces that tells. */
function assignmentStarts(tokens: readonly Token[], path: string): number[] {
  const starts: number[] = [];
  const open: Token[] = [];
  tokens.forEach((token, index) => {
    const before = tokens[index - 1];
    const startsLine = (tokens[index - 2]?.line ?? 0) < (before?.line ?? 0);
    if (token.text === "{") open.push(token);
    else if (token.text === "}") open.pop();
    else if (open.length > 0 || before === undefined) return;
    else if (/^[:&]=$/.test(token.text) || (token.text === "=" && startsLine)) starts.push(index - 1);
  });
  if (open[0]) throw slip(`${path}:${open[0].line}`, "this { is not closed");
  return starts;
}

function parametersOf(tokens: readonly Token[], path: string): ModuleParameter[] {
  const starts = assignmentStarts(tokens, path);
  if (tokens[0] && starts[0] !== 0) throw slip(`${path}:${tokens[0].line}`, 'expected name := "value"');
  return starts.flatMap((start, index) => {
    const [name, operator, ...value] = tokens.slice(start, starts[index + 1]);
    if (!name) return [];
    return {
      name: name.text.slice(name.text.indexOf(".") + 1),
      value: operator?.text === "&=" ? undefined : valueOf(value),
      line: name.line,
    };
  });
}

/** Text without any section is taken for the content of [MODULE_PARAMETERS]. */
export function parseTtcnConfig(text: string, path: string): TtcnConfig {
  const tokens = [...tokensOf(text, path)];
  const warnings: string[] = [];
  const wanted: Token[] = [];
  const sections = new Set(tokens.map(sectionOf).filter((name) => name !== undefined));
  if (sections.size > 0 && !sections.has(PARAMETERS_SECTION)) {
    throw slip(path, `there is no [${PARAMETERS_SECTION}] section`);
  }
  let section = sections.size > 0 ? undefined : PARAMETERS_SECTION;
  for (const token of tokens) {
    const next = sectionOf(token);
    if (next?.endsWith("INCLUDE")) warnings.push(`${path}:${token.line}: included files are not read`);
    if (next !== undefined) section = next;
    else if (section === PARAMETERS_SECTION) wanted.push(token);
  }
  return { parameters: parametersOf(wanted, path), warnings };
}
