const UNITS_MS: readonly (readonly [RegExp, number])[] = [
  [/^(?:ms|msecs?|milliseconds?)$/, 1],
  [/^(?:s|secs?|seconds?)$/, 1000],
  [/^(?:mins?|minutes?)$/, 60_000],
  [/^(?:h|hours?)$/, 3_600_000],
];

/** Reads "120 ms" or "0,5 s". Undefined for a bare number, and where a comma might group thousands. */
export function parseDurationMs(text: string): number | undefined {
  const match = /^(\d{1,12}(?:[.,]\d{1,9})?|\.\d{1,9})\s*([a-z]+)$/.exec(text.trim().toLowerCase());
  const [, amount = "", unit = ""] = match ?? [];
  const unitMs = UNITS_MS.find(([spelling]) => spelling.test(unit))?.[1];
  if (unitMs === undefined || /^[1-9]\d{0,2},\d{3}$/.test(amount)) return undefined;
  // Rounding to the nanosecond undoes the binary error in products such as 1.1 × 1000.
  return Number((Number(amount.replace(",", ".")) * unitMs).toFixed(6));
}

/** Milliseconds to one decimal below a second; from there, seconds to three. */
export function formatDuration(ms: number): string {
  const rounded = Number(ms.toFixed(1));
  return Math.abs(rounded) < 1000 ? `${rounded} ms` : `${Math.round(ms) / 1000} s`;
}
