/**
 * WordprocessingML to paragraphs and tables, as they read once every tracked change is accepted.
 *
 * Inserted and moved-in text is ordinary text. Deleted and moved-out text, and the former properties that a change
 * records, are skipped with all that they hold. The same `del` element, among the properties of a row or of a
 * paragraph's mark, deletes the row or joins the paragraph to the next. A table inside a cell becomes the cell's text.
 */
import { SaxesParser } from "saxes";
import { plainCharacters, type Block } from "../document.js";
import { alignColumns, type GridCell } from "./word-grid.js";

type Attributes = Readonly<Record<string, string>>;

const SKIPPED = /^(?:del|moveFrom|\w+Change|drawing|pict|object|Fallback|rt)$/;
const DEPTH_LIMIT = 256;
const TWIPS_PER_SPACE = 50;
const WIDEST_INDENT = 200;
const RUN_CHARACTERS = new Map([
  ["tab", "\t"],
  ["br", "\n"],
  ["cr", "\n"],
  ["noBreakHyphen", "-"],
]);
/** Word turns a typed arrow into a character of the Wingdings font. */
const SYMBOLS = new Map([
  ["F0E0", "-->"],
  ["F0DF", "<--"],
]);

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function attribute(attributes: Attributes, name: string): string | undefined {
  return Object.entries(attributes).find(([key]) => localName(key) === name)?.[1];
}

function count(attributes: Attributes, name: string): number {
  return Number.parseInt(attribute(attributes, name) ?? "", 10) || 0;
}

function indentOf(attributes: Attributes): string {
  const of = (name: string): number => count(attributes, name);
  const twips = of("left") + of("start") + of("firstLine") - of("hanging");
  return " ".repeat(Math.min(Math.max(Math.round(twips / TWIPS_PER_SPACE), 0), WIDEST_INDENT));
}

export class WordReader {
  private readonly parser = new SaxesParser();
  private readonly blocks: Block[] = [];
  private readonly open: string[] = [];
  /** The depth of the element that is being skipped. */
  private skippedAt: number | undefined;
  private tableDepth = 0;
  private rows: GridCell[][] = [];
  private row: GridCell[] = [];
  private column = 0;
  private cell = { lines: [] as string[], span: 1, continues: false };
  private paragraph = { text: "", indent: "", joinsNext: false };

  constructor() {
    this.parser.on("opentag", ({ name, attributes }) => {
      if (this.skippedAt === undefined) this.enter(localName(name), attributes);
      if (this.open.push(localName(name)) > DEPTH_LIMIT) throw new Error("its XML is nested too deeply");
    });
    this.parser.on("closetag", () => {
      const name = this.open.pop();
      if (this.skippedAt === undefined) this.leave(name);
      else if (this.skippedAt === this.open.length) this.skippedAt = undefined;
    });
    this.parser.on("text", (text) => {
      if (this.skippedAt === undefined && this.open.at(-1) === "t") this.paragraph.text += text;
    });
  }

  write(xml: string): void {
    this.parser.write(xml);
  }

  finish(): Block[] {
    this.parser.close();
    return this.blocks;
  }

  private enter(name: string, attributes: Attributes): void {
    const parent = this.open.at(-1);
    if (name === "del" && parent === "trPr") this.skipEnclosing("tr");
    else if (name === "cellDel") this.deleteCell();
    else if (SKIPPED.test(name)) {
      if (parent === "rPr" && this.open.at(-2) === "pPr" && !name.endsWith("Change"))
        this.paragraph.joinsNext = true;
      this.skippedAt = this.open.length;
    } else if (name === "sym")
      this.paragraph.text += SYMBOLS.get(attribute(attributes, "char") ?? "") ?? "\ufffd";
    else if (parent === "r") this.paragraph.text += RUN_CHARACTERS.get(name) ?? "";
    else if (name === "ind") this.paragraph.indent = indentOf(attributes);
    else if (name === "tbl") this.tableDepth++;
    else if (this.tableDepth === 1) this.enterInTable(name, attributes);
  }

  private enterInTable(name: string, attributes: Attributes): void {
    if (name === "tr") [this.row, this.column] = [[], 0];
    else if (name === "tc") this.cell = { lines: [], span: 1, continues: false };
    else if (name === "gridBefore") this.column = count(attributes, "val");
    else if (name === "gridSpan") this.cell.span = Math.max(count(attributes, "val"), 1);
    else if (name === "vMerge") this.cell.continues = attribute(attributes, "val") !== "restart";
    else if (name === "cellMerge") this.cell.continues = attribute(attributes, "vMerge") === "cont";
  }

  private deleteCell(): void {
    if (this.tableDepth === 1) this.column += this.cell.span;
    this.skipEnclosing("tc");
  }

  private skipEnclosing(name: string): void {
    const depth = this.open.lastIndexOf(name);
    if (depth >= 0) this.skippedAt = depth;
  }

  private leave(name: string | undefined): void {
    if (name === "p") this.endParagraph();
    else if (name === "tbl") this.endTable();
    else if (this.tableDepth !== 1) return;
    else if (name === "tr") this.rows.push(this.row);
    else if (name === "tc") {
      if (this.paragraph.text !== "") this.endParagraph();
      const { lines, span, continues } = this.cell;
      this.row.push({ text: lines.join("\n"), start: this.column, span, continues });
      this.column += span;
    }
  }

  private endParagraph(): void {
    const { text, indent, joinsNext } = this.paragraph;
    this.paragraph = { text: joinsNext ? text : "", indent: "", joinsNext: false };
    if (joinsNext || text.trim() === "") return;
    if (this.tableDepth > 0) this.cell.lines.push(indent + plainCharacters(text));
    else this.blocks.push({ kind: "paragraph", text: plainCharacters(text) });
  }

  private endTable(): void {
    if (--this.tableDepth > 0) return;
    if (this.rows.length > 0) this.blocks.push({ kind: "table", rows: alignColumns(this.rows) });
    this.rows = [];
  }
}
