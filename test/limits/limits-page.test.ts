import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { CAPTURE_LIMITS } from "../../src/capture/limits.js";
import { MOST_HEAP_SHARE } from "../../src/common/heap.js";
import { packagePath } from "../../src/common/package-root.js";
import { YAML_LIMITS } from "../../src/common/yaml-file.js";
import { LOG_LIMIT_BYTES } from "../../src/inputs/key-log.js";
import { LIMIT_BYTES } from "../../src/inputs/typed-text.js";
import { BOOKKEEPING_BYTES, NETWORK_LIMITS } from "../../src/network/limits.js";
import * as framing from "../../src/protocols/framing/limits.js";
import { LIMITS } from "../../src/protocols/limits.js";

const UNITS: Record<string, number> = { "": 1, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30 };
const ROW = /^\|[^|]+\| ([\d,]+) ?(\w*|%) \|(?:[^|]*\|)? `([\w.]+)` \|$/gm;

it("docs/reference/limits.md gives every limit with its value", () => {
  const rows = readFileSync(packagePath("docs", "limits.md"), "utf8").matchAll(ROW);
  const documented = Array.from(rows, ([, digits, unit, name]) => {
    const number = Number(digits.replaceAll(",", ""));
    return [name, unit === "%" ? number / 100 : number * UNITS[unit]];
  });
  const { MAX_MESSAGE_BYTES, ...otherFraming } = framing;
  const sizes = Object.entries(MAX_MESSAGE_BYTES).map(([protocol, size]) => [
    `MAX_MESSAGE_BYTES.${protocol}`,
    size,
  ]);
  const single = { BOOKKEEPING_BYTES, LIMIT_BYTES, LOG_LIMIT_BYTES, MOST_HEAP_SHARE };
  const groups = [CAPTURE_LIMITS, NETWORK_LIMITS, otherFraming, LIMITS, YAML_LIMITS, single];
  expect(documented.sort()).toEqual([...groups.flatMap((group) => Object.entries(group)), ...sizes].sort());
});
