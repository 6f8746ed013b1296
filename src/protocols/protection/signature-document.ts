/** Reads a signatures part into elements. Prefixes and namespaces are left to the canonical form to judge. */
import { SaxesParser } from "saxes";
import { errorMessage } from "../../common/errors.js";
import type { Span } from "../field.js";

export interface SignatureElement {
  readonly name: string;
  /** By position, so that another parser finds the same element. */
  readonly xpath: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: SignatureElement[];
  text: string;
  content?: Span;
  extent?: Span;
}

const DEEPEST = 64;

/** The Signature elements, or why the part is not well-formed. */
export function readSignatures(span: Span): SignatureElement[] | string {
  const xml = span.source.bytes.toString("utf8", span.start, span.end);
  // Offsets count characters, which are octets only in ASCII.
  const isAscii = xml.length === span.end - span.start;
  const spanOf = (start: number, end: number): Span | undefined =>
    isAscii ? { source: span.source, start: span.start + start, end: span.start + end } : undefined;
  const document: SignatureElement = { name: "", xpath: "", attributes: new Map(), children: [], text: "" };
  const open = [{ element: document, contentAt: 0 }];
  const parser = new SaxesParser({ xmlns: true });
  const addText = (text: string): void => {
    (open.at(-1)?.element ?? document).text += text;
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", (tag) => {
    if (open.length > DEEPEST) parser.fail(`elements are nested more than ${DEEPEST} deep`);
    const parent = open.at(-1)?.element ?? document;
    const attributes = new Map(Object.values(tag.attributes).map(({ name, value }) => [name, value]));
    const xpath = `${parent.xpath}/*[${parent.children.length + 1}]`;
    const element = { name: tag.local, xpath, attributes, children: [], text: "" };
    parent.children.push(element);
    open.push({ element, contentAt: parser.position });
  });
  parser.on("closetag", (tag) => {
    const { element = document, contentAt = 0 } = open.pop() ?? {};
    element.extent = spanOf(xml.lastIndexOf("<", contentAt - 1), parser.position);
    if (!tag.isSelfClosing) element.content = spanOf(contentAt, xml.lastIndexOf("<", parser.position - 1));
  });
  try {
    parser.write(xml).close();
  } catch (error) {
    return errorMessage(error);
  }
  const root = document.children[0];
  return root?.name === "Signature" ? [root] : elementsNamed(root, "Signature");
}

export function elementsNamed(parent: SignatureElement | undefined, name: string): SignatureElement[] {
  return parent?.children.filter((child) => child.name === name) ?? [];
}

export function elementAt(parent: SignatureElement | undefined, path: string): SignatureElement | undefined {
  return path.split("/").reduce((element, name) => elementsNamed(element, name)[0], parent);
}
