import fc from "fast-check";
import { expect, it } from "vitest";
import {
  allFields,
  bodyOf,
  CUT,
  joinBytes,
  lines,
  messageOf,
  problemsOf,
  treeOf,
} from "../../test/support/protocols/decoding.js";
import { SAMPLE_MESSAGES } from "../../test/support/protocols/sample-messages.js";
import type { Field, Span } from "./field.js";
import { maskedBytes } from "./fields/mask.js";
import { summarise } from "./fields/summary.js";

const RUNS = { seed: 7, numRuns: 1000 };
const SYNTAX = [
  '"',
  "<",
  ">",
  "</",
  ";",
  ",",
  ":",
  "=",
  "\r\n",
  "\n",
  " ",
  "\\",
  "%",
  "&",
  "--b",
  "é",
  "'",
  "",
];

function liesInside({ source, start, end }: Span): boolean {
  return 0 <= start && start <= end && end <= source.bytes.length && source.parents.every(liesInside);
}

function expectUsable(tree: Field): void {
  const spans = allFields(tree).flatMap(({ span, extent }) => [span ?? [], extent ?? []].flat());
  expect(spans.every(liesInside)).toBe(true);
  expect(summarise(tree)).toBeTypeOf("string");
  if (tree.span) expect(maskedBytes(tree, tree.span.source)).toHaveLength(tree.span.source.bytes.length);
}

it("finds no problem in a sound message, wherever it is cut", () => {
  for (const bytes of SAMPLE_MESSAGES) {
    const { protocol, isRequest } = messageOf(bytes);
    expect(problemsOf(treeOf(bytes))).toEqual([]);
    for (let size = 0; size < bytes.length; size++) {
      expect(problemsOf(treeOf(bytes.subarray(0, size), { ...CUT, protocol, isRequest }))).toEqual([]);
    }
  }
});

it("never throws on a damaged message, and keeps spans inside their sources", () => {
  const edit = fc.record({
    at: fc.noBias(fc.nat()),
    removed: fc.nat(6),
    added: fc.oneof(
      fc.constantFrom(...SYNTAX),
      fc.uint8Array({ maxLength: 3 }).map((bytes) => Buffer.from(bytes)),
    ),
  });
  fc.assert(
    fc.property(fc.constantFrom(...SAMPLE_MESSAGES), fc.array(edit, { maxLength: 8 }), (sample, edits) => {
      const { protocol, isRequest } = messageOf(sample);
      const damaged = edits.reduce((bytes, { at, removed, added }) => {
        const place = at % bytes.length;
        return joinBytes(bytes.subarray(0, place), added, bytes.subarray(place + removed));
      }, sample);
      expectUsable(treeOf(damaged, { protocol, isRequest }));
    }),
    RUNS,
  );
});

it("never throws on any bytes as a body", () => {
  const type = fc.constantFrom("sdp", "json", "xml", "x-www-form-urlencoded", "vnd.3gpp.mcdata-signalling");
  const messageType = fc.constantFrom(1, 2, 3, 7, 0x0a, 0x0c, 0x43, 0x4c, 0x3c);
  fc.assert(
    fc.property(type, messageType, fc.uint8Array({ maxLength: 120, size: "max" }), (subtype, first, rest) => {
      expectUsable(bodyOf(Buffer.from([first, ...rest]), `application/${subtype}`));
    }),
    RUNS,
  );
});

it("never throws on any JSON", () => {
  fc.assert(
    fc.property(fc.json({ stringUnit: "binary" }), (json) => {
      expectUsable(bodyOf(json, "application/json"));
    }),
    { ...RUNS, numRuns: 200 },
  );
});

it.each(["a,", ";", '"', "<", " ", "\r\n ", "a:1\r\n"])("gets through a header of many %j", (piece) => {
  for (const name of ["Via", "From", "Accept-Contact", "WWW-Authenticate"]) {
    expectUsable(treeOf(lines("BYE sip:x SIP/2.0", `${name}: a${piece.repeat(20_000)}b`, "")));
  }
});
