/**
 * YAML as typed: every scalar stays the string that it was, and every value knows its line.
 *
 * A file may hold secrets, so no message quotes it; the library's messages do, and only their codes are used.
 * The tree is converted here, because the library's checks of duplicate keys and aliases take quadratic time.
 */
import { Composer, isAlias, isMap, isScalar, isSeq, Lexer, LineCounter, Parser } from "yaml";
import type { CST, Document, ErrorCode, ParsedNode, YAMLMap, YAMLSeq } from "yaml";
import { InputError } from "./errors.js";
import { MEBIBYTE, readTextFile } from "./text-file.js";

export interface YamlFile {
  readonly path: string;
  /** Strings, arrays and plain objects. An empty value, and an empty file, are "". */
  readonly data: unknown;
  /** "file:line" of a key path, or of its nearest ancestor that exists. */
  placeOf(keys: readonly PropertyKey[]): string;
}

export const YAML_LIMITS = { characters: MEBIBYTE, tokens: 250_000, depth: 64, aliasedValues: 100_000 };

const INDENT = "the indentation is wrong, or a bracket above is not closed";
const QUOTE = "put the value in quotes if it has special characters";
const CAUSES: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: "a backslash in double quotes starts an escape; use single quotes",
  BAD_INDENT: INDENT,
  BAD_SCALAR_START: "a value that starts with this character needs quotes",
  BLOCK_AS_IMPLICIT_KEY: `a second ": " follows a name; check the next line's indentation, or ${QUOTE}`,
  BLOCK_IN_FLOW: `a comma or a closing bracket is missing; ${QUOTE}`,
  MISSING_CHAR: "a closing quote or bracket, a comma, a dash, or a colon and its space is missing",
  MULTILINE_IMPLICIT_KEY: "a name must be followed by a colon and a space",
  TAB_AS_INDENT: "a tab is used to indent; use spaces",
};

type Place = (offset: number) => string;

/** Stops at the limits while reading: the tree costs hundreds of bytes for each token, and is built by recursion. */
function* tokensOf(text: string, lines: LineCounter, place: Place): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (++count > YAML_LIMITS.tokens) {
      throw new InputError(
        `${place(parser.offset - 1)}: the YAML passes the limit of ${YAML_LIMITS.tokens} tokens`,
      );
    }
    if (parser.stack.length > YAML_LIMITS.depth) {
      throw new InputError(
        `${place(parser.offset - 1)}: nested deeper than the limit of ${YAML_LIMITS.depth}`,
      );
    }
  }
  yield* parser.end();
}

/** The library notices an open quote where the quoted text ends, which may be far from the slip. */
function slipOffset(text: string, offset: number): number {
  let position = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (!text.startsWith(lexeme, position)) continue;
    if (position + lexeme.length >= offset) return /^["']/.test(lexeme) ? position : offset;
    position += lexeme.length;
  }
  return offset;
}

function rootOf(documents: Iterable<Document.Parsed>, text: string, place: Place): ParsedNode | null {
  let root: ParsedNode | null = null;
  for (const { errors, contents, range } of documents) {
    const [error] = errors;
    if (error) {
      const cause = CAUSES[error.code] ?? `unexpected text; check the indentation, or ${QUOTE}`;
      const offset = Math.min(slipOffset(text, error.pos[0]), text.trimEnd().length);
      throw new InputError(`${place(offset)}: not valid YAML: ${cause}`);
    }
    if (contents === null || (isScalar(contents) && !contents.value)) continue;
    if (root) throw new InputError(`${place(range[0])}: a second YAML document starts here; remove the ---`);
    root = contents;
  }
  return root;
}

class Converter {
  /** For each collection, where each of its members starts. */
  readonly offsets = new Map<unknown, Map<string, number>>();
  private readonly anchors = new Map<string, { value: unknown; size: number }>();
  private values = 0;
  private aliasedValues = 0;

  constructor(private readonly place: Place) {}

  convert(node: ParsedNode | null): unknown {
    if (node === null) return "";
    if (isAlias(node)) return this.expand(node.source, node.range[0]);
    const before = this.values + this.aliasedValues;
    this.values += 1;
    const value = isMap(node) ? this.map(node) : isSeq(node) ? this.list(node) : node.source;
    if (node.anchor)
      this.anchors.set(node.anchor, { value, size: this.values + this.aliasedValues - before });
    return value;
  }

  private expand(name: string, offset: number): unknown {
    const anchor = this.anchors.get(name);
    if (!anchor) throw this.slip(offset, "a value that starts with * needs quotes, or an anchor above it");
    this.aliasedValues += anchor.size;
    if (this.aliasedValues > YAML_LIMITS.aliasedValues) {
      throw this.slip(offset, `aliases expand to more than the limit of ${YAML_LIMITS.aliasedValues} values`);
    }
    return anchor.value;
  }

  private list(node: YAMLSeq.Parsed): unknown[] {
    const list = node.items.map((item) => this.convert(item));
    this.offsets.set(list, new Map(node.items.map((item, index) => [String(index), item.range[0]])));
    return list;
  }

  private map(node: YAMLMap.Parsed): object {
    const offsets = new Map<string, number>();
    const own: [string, unknown][] = [];
    let merged: [string, unknown][] = [];
    for (const pair of node.items) {
      const [offset] = pair.key.range;
      const name = this.convert(pair.key);
      if (typeof name !== "string") throw this.slip(offset, "a name must be text, not a list or a mapping");
      const first = offsets.get(name);
      if (first !== undefined) throw this.slip(offset, `this name is given twice; see ${this.place(first)}`);
      offsets.set(name, offset);
      const value = this.convert(pair.value);
      if (name === "<<") merged = this.membersToMerge(value, offset);
      else own.push([name, value]);
    }
    // Unlike assignment, this treats `__proto__` as any other name.
    const map = Object.fromEntries([...merged, ...own]);
    this.offsets.set(map, offsets);
    return map;
  }

  /** Of several merged mappings, the first counts. */
  private membersToMerge(value: unknown, offset: number): [string, unknown][] {
    const sources = [value].flat().reverse();
    if (!sources.every(isMapping)) throw this.slip(offset, "<< merges only mappings");
    return sources.flatMap((source) => Object.entries(source));
  }

  private slip(offset: number, cause: string): InputError {
    return new InputError(`${this.place(offset)}: ${cause}`);
  }
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Mends what copying from a web page adds: a code fence, and no-break spaces where YAML wants plain ones. */
export function mendPastedYaml(text: string): string {
  return text
    .replace(/^```\w*$/gm, "# $&")
    .replace(/^[ \u00a0-]+|[:,][ \u00a0]+/gm, (spacing) => spacing.replaceAll("\u00a0", " "));
}

export function parseYaml(typed: string, path: string): YamlFile {
  if (typed.length > YAML_LIMITS.characters) {
    throw new InputError(
      `${path}: the YAML is larger than the limit of ${YAML_LIMITS.characters / MEBIBYTE} MiB`,
    );
  }
  const text = mendPastedYaml(typed);
  const lines = new LineCounter();
  const place: Place = (offset) => `${path}:${lines.linePos(offset).line}`;
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false, resolveKnownTags: false });
  const root = rootOf(composer.compose(tokensOf(text, lines, place)), text, place);
  const converter = new Converter(place);
  const data = converter.convert(root);
  const rootOffset = root?.range[0] ?? 0;
  const { offsets } = converter;

  function placeOf(keys: readonly PropertyKey[]): string {
    let [value, offset] = [data, rootOffset];
    for (const key of keys.map(String)) {
      const member = offsets.get(value)?.get(key);
      if (member === undefined) break;
      [value, offset] = [(value as Record<string, unknown>)[key], member];
    }
    return place(offset);
  }
  return { path, data, placeOf };
}

export function readYamlFile(path: string): YamlFile {
  return parseYaml(readTextFile(path), path);
}
