/** Canonical XML, by libxml2. It is loaded on demand, because few captures hold a signature. */

export interface CanonicalMethod {
  readonly kind: "inclusive" | "inclusive-1.1" | "exclusive";
  readonly withComments: boolean;
  /** The prefixes that the exclusive method treats inclusively. */
  readonly prefixes?: string[];
}

/** The canonical form of the document, or of the element at `xpath`. Undefined where there is none. */
export type Canonicalise = (document: Buffer, method: CanonicalMethod, xpath?: string) => Buffer | undefined;

const KINDS = new Map<string, CanonicalMethod["kind"]>([
  ["http://www.w3.org/TR/2001/REC-xml-c14n-20010315", "inclusive"],
  ["http://www.w3.org/2006/12/xml-c14n11", "inclusive-1.1"],
  ["http://www.w3.org/2001/10/xml-exc-c14n", "exclusive"],
]);

export function canonicalMethod(algorithm: string): CanonicalMethod | undefined {
  const [base = "", fragment = ""] = algorithm.split("#");
  const kind = KINDS.get(base);
  return kind && { kind, withComments: fragment === "WithComments" };
}

export async function loadCanonicaliser(): Promise<Canonicalise> {
  const { ParseOption, XmlC14NMode, XmlDocument, XmlError } = await import("libxml2-wasm");
  const modes = {
    inclusive: XmlC14NMode.XML_C14N_1_0,
    "inclusive-1.1": XmlC14NMode.XML_C14N_1_1,
    exclusive: XmlC14NMode.XML_C14N_EXCLUSIVE_1_0,
  };
  return (bytes, { kind, withComments, prefixes }, xpath) => {
    let document;
    try {
      document = XmlDocument.fromBuffer(bytes, { option: ParseOption.XML_PARSE_NO_XXE });
      const options = { mode: modes[kind], withComments, inclusiveNamespacePrefixes: prefixes };
      const node = xpath === undefined ? document : document.get(xpath);
      // The library's own string output breaks a character that two of its writes share.
      const pieces: Buffer[] = [];
      const write = (piece: Uint8Array): number => {
        pieces.push(Buffer.from(piece));
        return piece.length;
      };
      node?.canonicalize({ write, close: () => true }, options);
      return node ? Buffer.concat(pieces) : undefined;
    } catch (error) {
      if (error instanceof XmlError) return undefined;
      throw error;
    } finally {
      document?.dispose();
    }
  };
}
