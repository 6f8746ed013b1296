/**
 * XML to a tree of elements that know their bytes. Reading goes on after a fault, so the tree holds whatever
 * parsed. A DOCTYPE is never acted on, and no entity that it declares is expanded.
 */
import { SaxesParser } from "saxes";
import type { SaxesOptions, SaxesTagNS } from "saxes";
import type { Span } from "../field.js";
import { LIMITS, pastLimit } from "../limits.js";
import { charactersOf } from "./characters.js";
import type { Characters } from "./characters.js";

export interface XmlAttribute {
  /** With its prefix, if it has one. */
  readonly name: string;
  readonly value: string;
  readonly span: Span;
  readonly extent: Span;
}

export interface XmlElement {
  readonly name: string;
  readonly namespace: string;
  readonly attributes: readonly XmlAttribute[];
  readonly children: readonly XmlElement[];
  /** Its own character data, trimmed. */
  readonly text: string;
  /** All that lies between its tags. */
  readonly content: Span;
  readonly extent: Span;
}

export interface XmlDocument {
  /** Stands for the document: its children are the top elements. */
  readonly top: XmlElement;
  /** The first fault against well-formedness. */
  readonly fault?: { readonly line: number; readonly cause: string; readonly span?: Span };
  /** Why the document could not be read, through no fault of its own. */
  readonly hidden?: string;
}

interface OpenElement {
  readonly tag: Pick<SaxesTagNS, "local" | "uri">;
  readonly start: number;
  readonly contentStart: number;
  readonly attributes: readonly XmlAttribute[];
  readonly children: XmlElement[];
  text: string;
}

/** After this many faults the rest is taken not to be XML. */
const MOST_FAULTS = 20;

/** Thrown through saxes, which has no other way to be stopped. */
class Stop extends Error {}

/** V8 gives a subclass's objects spare room. Without it, adding the handlers makes every access to the parser slow. */
class Parser extends SaxesParser<SaxesOptions & { xmlns: true }> {}

class TreeBuilder {
  private readonly top: OpenElement = {
    tag: { local: "", uri: "" },
    start: 0,
    contentStart: 0,
    attributes: [],
    children: [],
    text: "",
  };
  private readonly open: OpenElement[] = [];
  private attributes: XmlAttribute[] = [];
  private tagStart = 0;
  private nodes = 0;
  private faults = 0;
  private declaresEntities = false;
  private fault: XmlDocument["fault"];
  private hidden: string | undefined;

  constructor(private readonly characters: Characters) {
    if (characters.misencoded) {
      this.fault = { line: 1, cause: "its bytes are not valid in its encoding" };
    }
  }

  doctype(declaration: string): void {
    this.declaresEntities = declaration.includes("<!ENTITY");
  }

  startTag(position: number): void {
    this.countNode();
    this.tagStart = this.characters.text.lastIndexOf("<", position - 2);
    this.attributes = [];
  }

  /** `position` is just past the closing quote. */
  attribute(name: string, value: string, position: number): void {
    this.countNode();
    if (name === "xmlns" || name.startsWith("xmlns:")) return;
    const { text, spanOf } = this.characters;
    const valueStart = Math.max(text.lastIndexOf(text.charAt(position - 1), position - 2), this.tagStart) + 1;
    const start = Math.max(text.lastIndexOf(name, valueStart - name.length - 1) - 1, this.tagStart);
    this.attributes.push({
      name,
      value,
      span: spanOf(valueStart, position - 1),
      extent: spanOf(start, position),
    });
  }

  openElement(tag: SaxesTagNS, position: number): void {
    if (this.open.length === LIMITS.nesting) this.hide(pastLimit("The XML", LIMITS.nesting, "levels"));
    const { tagStart: start, attributes } = this;
    this.open.push({ tag, start, contentStart: position, attributes, children: [], text: "" });
  }

  text(text: string): void {
    (this.open.at(-1) ?? this.top).text += text;
  }

  closeElement(position: number): void {
    this.close(this.characters.text.lastIndexOf("<", position - 1), position);
  }

  error(message: string, line: number, position: number): void {
    // Saxes puts the line and column first.
    const cause = message.replace(/^\d+:\d+: |\.$/g, "");
    if (this.declaresEntities && cause === "undefined entity" && !this.fault) {
      this.hide("The XML uses entities of its own DOCTYPE, which the decoder does not expand");
    }
    this.fault ??= { line, cause, span: this.faultSpan(cause, position) };
    if (++this.faults === MOST_FAULTS) throw new Stop();
  }

  finish(): XmlDocument {
    const { length } = this.characters.text;
    while (this.open.length > 0) this.close(length, length);
    return { top: this.finished(this.top, length, length), fault: this.fault, hidden: this.hidden };
  }

  /** The tag in which the parser stands, the start tag that was never closed, or else the bad piece of text. */
  private faultSpan(cause: string, position: number): Span {
    const { text, spanOf } = this.characters;
    const unclosed = cause.startsWith("unclosed tag") ? this.open.at(-1) : undefined;
    if (unclosed) return spanOf(unclosed.start, unclosed.contentStart);
    const at = Math.max(0, Math.min(position, text.length) - 1);
    const tagStart = text.lastIndexOf("<", at);
    const isInTag = tagStart >= 0 && !text.slice(tagStart, at).includes(">");
    if (isInTag) return spanOf(tagStart, text.indexOf(">", at) + 1 || text.length);
    const entityStart = text.lastIndexOf("&", at);
    return spanOf(entityStart > tagStart ? entityStart : at, Math.min(at + 1, text.length));
  }

  private close(contentEnd: number, end: number): void {
    const element = this.open.pop();
    if (element) (this.open.at(-1) ?? this.top).children.push(this.finished(element, contentEnd, end));
  }

  private finished(element: OpenElement, contentEnd: number, end: number): XmlElement {
    const { tag, attributes, children, text, start, contentStart } = element;
    const { spanOf } = this.characters;
    const places = { content: spanOf(contentStart, contentEnd), extent: spanOf(start, end) };
    return { name: tag.local, namespace: tag.uri, attributes, children, text: text.trim(), ...places };
  }

  private countNode(): void {
    if (++this.nodes > LIMITS.elements)
      this.hide(pastLimit("The XML", LIMITS.elements, "elements and attributes"));
  }

  private hide(cause: string): never {
    this.hidden = cause;
    throw new Stop();
  }
}

/** With `within`, the bytes are the content of an element, and any undeclared prefix means that namespace. */
export function parseXml(span: Span, within?: string): XmlDocument {
  const characters = charactersOf(span);
  const builder = new TreeBuilder(characters);
  const fragment = within !== undefined && !characters.text.startsWith("<?xml");
  const parser = new Parser({ xmlns: true, fragment, resolvePrefix: () => within });
  parser.on("doctype", builder.doctype.bind(builder));
  parser.on("text", builder.text.bind(builder));
  parser.on("cdata", builder.text.bind(builder));
  parser.on("opentagstart", () => {
    builder.startTag(parser.position);
  });
  parser.on("attribute", ({ name, value }) => {
    builder.attribute(name, value, parser.position);
  });
  parser.on("opentag", (tag) => {
    builder.openElement(tag, parser.position);
  });
  parser.on("closetag", () => {
    builder.closeElement(parser.position);
  });
  parser.on("error", ({ message }) => {
    builder.error(message, parser.line, parser.position);
  });
  try {
    parser.write(characters.text).close();
  } catch (error) {
    if (!(error instanceof Stop)) throw error;
  }
  return builder.finish();
}
