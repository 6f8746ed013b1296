/** A document as PDF/A-3b on A4. Nothing in it comes from the clock, so the same document gives the same bytes. */
import pdfmake from "pdfmake";
import type { Content, TDocumentDefinitions } from "pdfmake/interfaces.js";
import { packageVersion } from "../../common/package-root.js";
import type { Attachment, Document } from "../document/model.js";
import { endMarkOf, identityOf, visible } from "../document/presentation.js";
import { drawable, FONTS } from "./fonts.js";
import { BODY_SIZE, TEXT_WIDTH } from "./pdf-blocks.js";
import { drawBlocks, rule } from "./pdf-flow.js";

const MARGIN = 40;
const PAGE_NUMBER_WIDTH = 80;

function footer(document: Document, page: number, pages: number): Content {
  return {
    columns: [
      { text: drawable(identityOf(document)), width: TEXT_WIDTH - PAGE_NUMBER_WIDTH, bold: document.isDraft },
      { text: `Page ${page} of ${pages}`, width: PAGE_NUMBER_WIDTH, alignment: "right" },
    ],
    fontSize: 7.5,
    margin: [MARGIN, 12, 0, 0],
  };
}

/** pdfmake hands these to pdfkit as they are, which takes more than pdfmake's types say. */
function embeddedFiles(attachments: readonly Attachment[], date: Date): TDocumentDefinitions["files"] {
  const files = attachments.map(({ name, mediaType, description, content }) => {
    const file = {
      src: `data:${mediaType};base64,${Buffer.from(content).toString("base64")}`,
      description,
      // ISO 19005-3 annex E: the data from which the tables and diagrams are drawn.
      relationship: "Data",
      creationDate: date,
      modifiedDate: date,
    };
    return [name, file] as const;
  });
  return Object.fromEntries(files);
}

function definitionOf(document: Document): TDocumentDefinitions {
  const date = document.issued ?? document.contentDate ?? new Date(0);
  return {
    version: "1.7",
    subset: "PDF/A-3b",
    language: "en",
    displayTitle: true,
    info: {
      title: visible(`${document.title} (${document.id})`),
      creator: `mcverdict ${packageVersion()}`,
      creationDate: date,
    },
    pageSize: "A4",
    pageMargins: [MARGIN, MARGIN, MARGIN, MARGIN + 6],
    defaultStyle: { font: "sans", fontSize: BODY_SIZE },
    footer: (page, pages) => footer(document, page, pages),
    files: embeddedFiles(document.attachments ?? [], date),
    content: [
      { text: drawable(document.title), fontSize: 18, bold: true },
      { text: drawable(identityOf(document)), bold: document.isDraft, marginTop: 2, marginBottom: 6 },
      ...drawBlocks(document.blocks),
      {
        stack: [rule(), { text: drawable(endMarkOf(document)), bold: true, alignment: "center" }],
        unbreakable: true,
        marginTop: 8,
      },
    ],
  };
}

export async function renderPdf(document: Document): Promise<Uint8Array> {
  const fontPaths = Object.values(FONTS).flatMap((faces) => Object.values(faces));
  pdfmake.setFonts(FONTS);
  pdfmake.setUrlAccessPolicy(() => false);
  pdfmake.setLocalAccessPolicy((path) => fontPaths.includes(path));
  return pdfmake.createPdf(definitionOf(document)).getBuffer();
}
