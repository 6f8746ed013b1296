import fc from "fast-check";
import { widthOf } from "../../../common/text-width.js";
import { expect, it } from "vitest";
import { SEEDED } from "../../../../test/support/typed-files.js";
import { printable } from "../../../common/printable.js";
import { fit, piece, textOf } from "../line.js";
import { hexDump, rowOf, textDump, type Dump } from "./dump.js";

function rows(dump: Dump): string[] {
  return Array.from({ length: dump.count }, (_, row) => textOf(dump.draw(row, () => undefined)));
}

const anyText = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: "grapheme" }));

it("tells a bare LF from CRLF, and spells out what is not UTF-8", () => {
  const bytes = Buffer.concat([Buffer.from("a\r\né\n"), Buffer.of(0xc3, 0x28, 0)]);
  expect(rows(textDump(bytes, 40))).toEqual(["a", "é\\n", "\\xc3(\\x00"]);
});

it("halves a row of hex on a narrow screen", () => {
  expect(rows(hexDump(Buffer.from("0123456789"), 48))).toEqual([
    "000000  30 31 32 33 34 35 36 37  01234567",
    "000008  38 39                    89",
  ]);
});

it("puts every byte in a printable row that fits", () => {
  const anyBytes = fc.oneof(
    fc.uint8Array({ size: "medium" }),
    anyText.map((text) => Buffer.from(text)),
  );
  const property = fc.property(anyBytes, fc.constantFrom(textDump, hexDump), (content, dumpOf) => {
    const dump = dumpOf(Buffer.from(content), 48);
    for (const row of rows(dump)) {
      expect(printable(row)).toBe(row);
      expect(widthOf(row)).toBeLessThanOrEqual(48);
    }
    for (const offset of content.keys()) {
      expect(dump.startOf(rowOf(dump, offset))).toBeLessThanOrEqual(offset);
      expect(dump.startOf(rowOf(dump, offset) + 1)).toBeGreaterThan(offset);
    }
  });
  fc.assert(property, SEEDED);
});

it("fits any text to a width", () => {
  const property = fc.property(anyText, fc.integer({ min: 1, max: 20 }), (text, width) => {
    const fitted = textOf(fit([piece(text)], width));
    expect(printable(fitted)).toBe(fitted);
    expect(widthOf(fitted)).toBe(width);
  });
  fc.assert(property, SEEDED);
});
