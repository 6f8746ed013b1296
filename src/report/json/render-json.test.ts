import fc from "fast-check";
import { expect, it } from "vitest";
import { jsonPieces, renderJson } from "./render-json.js";

it("gives the same text in pieces as whole", () => {
  const member = fc.oneof(
    fc.jsonValue(),
    fc.array(fc.jsonValue()),
    fc.constantFrom(undefined, "\x9b", ["\u202e"]),
  );
  fc.assert(
    fc.property(fc.dictionary(fc.stringMatching(/^[a-z]+$/), member), (value) => {
      expect([...jsonPieces(value)].join("")).toBe(renderJson(value));
    }),
    { seed: 36579, numRuns: 150 },
  );
});

it("never has two elements of a list in one piece", () => {
  const pieces = [...jsonPieces({ runs: ["first", "second"] })];
  expect(pieces.filter((piece) => /first|second/.test(piece))).toHaveLength(2);
});
