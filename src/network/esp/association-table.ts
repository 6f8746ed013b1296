/** The rows of Wireshark's esp_sa table, as a pcapng secrets block holds them. */
import type { EspKey } from "../secrets.js";

const COLUMN = { spi: 3, key: 5 } as const;

function keyOf(text: string): Buffer {
  const digits = /^0x([\da-f]*)$/i.exec(text)?.[1];
  if (digits === undefined) return Buffer.from(text);
  return Buffer.from(digits.length % 2 === 0 ? digits : `0${digits}`, "hex");
}

/** Other lines are passed over. The cipher is found by trial, so only the SPI and the key are taken. */
export function espKeysIn(text: string): EspKey[] {
  return text.split(/[\r\n\0]/).flatMap((line) => {
    const cells = line.split(",").map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
    const key = keyOf(cells[COLUMN.key] ?? "");
    if (key.length === 0 || line.trimStart().startsWith("#")) return [];
    // A wildcard makes it NaN.
    return { key, spi: Number(cells[COLUMN.spi]) || undefined };
  });
}
