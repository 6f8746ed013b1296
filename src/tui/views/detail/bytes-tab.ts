import { divider, holds } from "../line.js";
import type { Detail, Focus } from "../../state/state.js";
import { markBytes } from "./marked-bytes.js";
import { showTab, type TabView } from "./tabs.js";

export function bytesTab(detail: Detail, focus: Focus, columns: number): TabView {
  const marked = markBytes(focus, columns, detail);
  const { dump, bytes, layers } = marked;
  const layer = (detail.layer + 1) % layers;
  return {
    detail,
    isDocument: true,
    count: dump.count,
    heading: (width) => divider(marked.title, width),
    row: (index) => marked.draw(index),
    // A match may go on in the next row.
    holds: (index, needle) =>
      holds(
        bytes.toString("utf8", dump.startOf(index), dump.startOf(index + 1) + Buffer.byteLength(needle) - 1),
        needle,
      ),
    actions: { layer: layers > 1 && ((state) => showTab(state, { ...detail, layer }, "Bytes")) },
    hints: { layer: layer === 0 ? "decoded" : "origin" },
  };
}
