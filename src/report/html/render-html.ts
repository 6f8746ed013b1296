/** A document as one HTML file. It has no script and fetches nothing, and its security policy allows neither. */
import { createHash } from "node:crypto";
import type { Block, Document, Heading, Inline, Listing, Table, Text, TreeNode } from "../document/model.js";
import {
  describeNode,
  endMarkOf,
  escapeMarkup,
  identityOf,
  inlinesOf,
  isOneLine,
  MARKS,
  PART_SEPARATOR,
  sharesOf,
} from "../document/presentation.js";
import { diagramSvgs } from "./diagram-svg.js";
import { stylesheet } from "./stylesheet.js";

const PASSED = ' class="passed"';

/** With every segment encoded, a path can name neither a scheme nor a host. */
function relativeUrl(path: string): string {
  return path
    .split("/")
    .filter((segment) => segment !== "")
    .map((segment) => encodeURIComponent(Buffer.from(segment).toString()))
    .join("/");
}

function inlineHtml(inline: Inline): string {
  if (typeof inline === "string") return escapeMarkup(inline);
  if ("lineBreak" in inline) return "<br>";
  if ("mark" in inline) {
    const { word, tone } = MARKS[inline.mark];
    return `<span class="mark ${tone}">${word}</span>`;
  }
  const text = escapeMarkup(inline.text);
  if ("anchor" in inline) return `<a href="#${escapeMarkup(inline.anchor)}">${text}</a>`;
  if ("file" in inline) return `<a href="${relativeUrl(inline.file)}">${text}</a>`;
  return inline.style === "muted"
    ? `<span class="muted">${text}</span>`
    : `<${inline.style}>${text}</${inline.style}>`;
}

function textHtml(text: Text): string {
  return inlinesOf(text).map(inlineHtml).join("");
}

function headingHtml({ level, text, anchor, mark, startsPage }: Heading): string {
  const id = anchor === undefined ? "" : ` id="${escapeMarkup(anchor)}"`;
  const content = textHtml(mark ? [text, " ", { mark }] : text);
  return `<h${level + 1}${id}${startsPage ? ' class="starts-page"' : ""}>${content}</h${level + 1}>`;
}

function tableHtml(table: Table): string {
  const shares = sharesOf(table);
  const heads = table.columns.map(
    ({ title }, index) =>
      `<th scope="col" class="w${Math.round(100 * (shares[index] ?? 0))}">${escapeMarkup(title)}</th>`,
  );
  // A narrow window shows each row as a list, with the column's title before each cell.
  const cellHtml = (cell: Text, index: number): string =>
    `<td data-title="${escapeMarkup(table.columns[index]?.title ?? "")}">${textHtml(cell)}</td>`;
  const rows = table.rows.map(
    ({ cells, passed }) => `<tr${passed ? PASSED : ""}>${cells.map(cellHtml).join("")}</tr>`,
  );
  const classes = table.rows.every(({ passed }) => passed) ? "table passed" : "table";
  return [
    `<div class="${classes}"><table><thead><tr>${heads.join("")}</tr></thead><tbody>`,
    ...rows,
    "</tbody></table></div>",
  ].join("\n");
}

function fieldHtml(node: TreeNode): string {
  return `<b>${escapeMarkup(node.name)}</b>${escapeMarkup(describeNode(node))}`;
}

function nodeHtml(node: TreeNode): string {
  const { children = [] } = node;
  return isOneLine(node)
    ? `<li>${[node, ...children].map(fieldHtml).join(PART_SEPARATOR)}</li>`
    : `<li>${fieldHtml(node)}<ul>${children.map(nodeHtml).join("")}</ul></li>`;
}

function listingHtml({ caption, lines, isFolded }: Listing): string {
  const rows = lines.map(({ offset, pieces }) => {
    const content = pieces.map(({ text, isMarked }) =>
      isMarked ? `<mark>${escapeMarkup(text)}</mark>` : escapeMarkup(text),
    );
    return `<li value="${offset}">${content.join("")}</li>`;
  });
  const list = `<ol class="listing">${rows.join("")}</ol>`;
  return isFolded
    ? `<details><summary>${escapeMarkup(caption)}</summary>${list}</details>`
    : `<p class="muted">${escapeMarkup(caption)}</p>${list}`;
}

function blockHtml(block: Block): string {
  switch (block.kind) {
    case "heading":
      return headingHtml(block);
    case "paragraph":
      return `<p>${textHtml(block.text)}</p>`;
    case "banner":
      return `<p class="banner">${textHtml({ mark: block.mark })} <span>${textHtml(block.text)}</span></p>`;
    case "list":
      return `<ul>${block.items.map((item) => `<li>${textHtml(item)}</li>`).join("\n")}</ul>`;
    case "key-values": {
      const entries = block.entries.map(
        ([key, value]) => `<div><dt>${escapeMarkup(key)}</dt><dd>${textHtml(value)}</dd></div>`,
      );
      return `<dl>${entries.join("\n")}</dl>`;
    }
    case "table":
      return tableHtml(block);
    case "diagram":
      return diagramSvgs(block)
        .map((svg) => `<figure>${svg}</figure>`)
        .join("\n");
    case "tree":
      return `<ul class="tree">${block.nodes.map(nodeHtml).join("")}</ul>`;
    case "listing":
      return listingHtml(block);
    case "section":
      return `<section${block.passed ? PASSED : ""}>\n${block.blocks.map(blockHtml).join("\n")}\n</section>`;
  }
}

function contentsEntries(blocks: readonly Block[], isPassed = false): string[] {
  return blocks.flatMap((block) => {
    if (block.kind === "section") return contentsEntries(block.blocks, isPassed || block.passed);
    if (block.kind !== "heading" || block.level > 2 || block.anchor === undefined) return [];
    const link = inlineHtml({ text: block.text, anchor: block.anchor });
    return `<li class="level-${block.level}${isPassed ? " passed" : ""}">${link}</li>`;
  });
}

/** One piece for each block, since a long report is more than one string can hold. */
export function* htmlPieces(document: Document): Generator<string> {
  const identity = identityOf(document);
  const style = stylesheet(identity);
  const styleHash = createHash("sha256").update(style).digest("base64");
  const contents = contentsEntries(document.blocks).join("\n");
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-${styleHash}'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(`${document.title} (${document.id})`)}</title>
<style>${style}</style>
</head>
<body>
<header><h1>${escapeMarkup(document.title)}</h1><p class="identity">${escapeMarkup(identity)}</p></header>
<input type="checkbox" id="filter"> <label for="filter">Show only what did not pass</label>
<p class="filtered">What passed is hidden: this is not the whole report.</p>
${contents === "" ? "" : `<nav><details><summary>Contents</summary><ul>\n${contents}\n</ul></details></nav>`}
<main>
`;
  for (const block of document.blocks) yield `${blockHtml(block)}\n`;
  yield `</main>
<footer>${escapeMarkup(endMarkOf(document))}</footer>
</body>
</html>
`;
}

export function renderHtml(document: Document): string {
  return [...htmlPieces(document)].join("");
}
