/**
 * A document as PDF/A-3b on A4. Nothing in it comes from the clock, so the same document gives the same bytes.
 *
 * pdfkit writes the file and embeds the fonts. The layout is ours: text is broken into lines, blocks become
 * strips, and strips fill pages. The layout libraries hold all pages at once, or cut text from a table's cells.
 */
import { buffer } from "node:stream/consumers";
import PdfDocument from "pdfkit";
import { packageVersion } from "../../common/package-root.js";
import type { Document, Heading } from "../document/model.js";
import { endMarkOf, identityOf, MARKS, visible, withoutSections } from "../document/presentation.js";
import { blockStrips, BODY, labelItem, rule, TEXT_WIDTH } from "./block-strips.js";
import { FontFiles, Fonts } from "./fonts.js";
import { linesOf } from "./lines.js";
import { pagesOf, type Page } from "./pages.js";
import { Painter } from "./paint.js";
import { heightOf, moved, stacked, type Item, type Strip } from "./strip.js";

const MARGIN = 40;
const TEXT_HEIGHT = 756;
const FOOT = { top: MARGIN + TEXT_HEIGHT + 12, size: 7.5, mostLines: 3, numberWidth: 80 } as const;
/** A document up to this length keeps its pages after they are counted. A longer one is laid out again. */
const MOST_PAGES_KEPT = 50;

export interface PdfOptions {
  readonly fonts?: FontFiles | undefined;
  readonly onProgress?: ((share: number) => void) | undefined;
}

function* stripsOf(document: Document, fonts: Fonts): Generator<Strip> {
  yield* linesOf(document.title, fonts, { size: 18, isBold: true }, TEXT_WIDTH);
  yield* linesOf(identityOf(document), fonts, { ...BODY, isBold: document.isDraft }, TEXT_WIDTH);
  let last: Strip = { items: [], height: 6 };
  for (const strip of blockStrips(withoutSections(document.blocks), fonts)) {
    yield last;
    last = strip;
  }
  // The end mark never stands alone on a page.
  yield { ...last, staysWithNext: true };
  yield { items: [rule(0)], height: 5, spaceAbove: 8, staysWithNext: true };
  for (const { items, width, height } of linesOf(
    endMarkOf(document),
    fonts,
    { ...BODY, isBold: true },
    TEXT_WIDTH,
  ))
    yield { items: [moved(items, (TEXT_WIDTH - width) / 2)], height };
}

function footOf(document: Document, numbering: string, fonts: Fonts): Item[] {
  const style = { size: FOOT.size, isBold: document.isDraft };
  const lines = linesOf(identityOf(document), fonts, style, TEXT_WIDTH - FOOT.numberWidth).slice(
    0,
    FOOT.mostLines,
  );
  const number = {
    kind: "label",
    text: numbering,
    x: TEXT_WIDTH,
    y: heightOf(lines) - 2,
    anchor: "end",
  } as const;
  return [stacked(lines, 0, 0), labelItem(number, FOOT.size, fonts)];
}

/** Each page says how many there are, so they are counted before the first is painted. */
function countedPages(layOut: () => Iterable<Page>): { pages: Iterable<Page>; count: number } {
  const kept: Page[] = [];
  let count = 0;
  for (const page of layOut()) if (++count <= MOST_PAGES_KEPT) kept.push(page);
  return { pages: count === kept.length ? kept : layOut(), count };
}

function openPdf({ title, id, issued, contentDate, attachments = [] }: Document): PDFKit.PDFDocument {
  const date = issued ?? contentDate ?? new Date(0);
  const pdf = new PdfDocument({
    pdfVersion: "1.7",
    subset: "PDF/A-3b",
    lang: "en",
    displayTitle: true,
    size: "A4",
    autoFirstPage: false,
    // Otherwise it loads a font that is never used.
    font: "",
    info: {
      Title: visible(`${title} (${id})`),
      Creator: `mcverdict ${packageVersion()}`,
      CreationDate: date,
    },
  });
  for (const { name, mediaType, description, content } of attachments) {
    const dates = { creationDate: date, modifiedDate: date };
    // ISO 19005-3 annex E: the data from which the tables and diagrams are drawn.
    const options = { name, type: mediaType, description, relationship: "Data", ...dates };
    pdf.file(Buffer.concat(Array.from(content(), (piece) => Buffer.from(piece))), options);
  }
  return pdf;
}

/** `open` holds the latest bookmark of each level, after the root. */
function addBookmark(
  pdf: PDFKit.PDFDocument,
  heading: Heading,
  top: number,
  open: PDFKit.PDFOutline[],
): void {
  const { level, text, mark, anchor } = heading;
  if (anchor !== undefined) pdf.addNamedDestination(anchor, "XYZ", 0, top, 0);
  open.length = level;
  const parent = open.findLast(Boolean) ?? pdf.outline;
  // pdfkit measures `left` from the right edge.
  const place = { expanded: false, top, left: pdf.page.width };
  open.push(parent.addItem(visible(mark ? `${text}: ${MARKS[mark].word}` : text), place));
}

export function renderPdf(document: Document, options: PdfOptions = {}): Promise<Uint8Array> {
  const fonts = new Fonts(options.fonts ?? new FontFiles());
  const { pages, count } = countedPages(() => pagesOf(stripsOf(document, fonts), TEXT_HEIGHT));
  const pdf = openPdf(document);
  const bookmarks = [pdf.outline];
  let number = 0;
  for (const page of pages) {
    const painter = new Painter(pdf.addPage());
    for (const { y, strip } of page) {
      if (strip.heading) addBookmark(pdf, strip.heading, MARGIN + y, bookmarks);
      painter.paint(strip.items, MARGIN, MARGIN + y);
    }
    painter.paint(footOf(document, `Page ${++number} of ${count}`, fonts), MARGIN, FOOT.top);
    options.onProgress?.(number / count);
  }
  pdf.end();
  return buffer(pdf);
}
