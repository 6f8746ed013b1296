import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SEEDED } from "../../test/support/typed-files.js";
import { formatPath, isContentPath, isWithin, parsePath } from "./path.js";

const path = (text: string) => parsePath(text)!;

describe("parsePath", () => {
  it("reads names and the four kinds of filter", () => {
    expect(parsePath("a[2]/b[c/d]/e[=x/y][f=urn:z=1]")).toEqual({
      message: "self",
      segments: [
        { name: "a", filters: [{ index: 2 }] },
        { name: "b", filters: [{ child: ["c", "d"] }] },
        {
          name: "e",
          filters: [
            { child: [], value: "x/y" },
            { child: ["f"], value: "urn:z=1" },
          ],
        },
      ],
    });
  });

  it.each([
    ["tag", "header/From/tag"],
    ["self:method", "method"],
    ["request:header/To", "request:header/To"],
    ["step 2 or 3b:status", "step 2 or 3b:status"],
    ["invite", "invite:header/From/x"],
    ["step 2", "step 2:header/From/x"],
    ["other:x", "header/From/other:x"],
  ])("reads %s below header/From as %s", (text, expected) => {
    expect(formatPath(parsePath(text, path("header/From"), path("header/From/x"))!)).toBe(expected);
  });

  it.each(["", "/a", "a/", "a//b", "a[", "a[]", "a]b", "a[1]b", "request:"])("refuses %j", (text) => {
    expect(parsePath(text)).toBeUndefined();
  });

  it("reads again what it prints, whatever was typed", () => {
    const piece = fc.constantFrom("a", "b-c", "/", "[", "]", "=", "1", "[1]", "[x=y]", "request:", "step 2:");
    fc.assert(
      fc.property(fc.array(piece, { minLength: 1 }), (pieces) => {
        const parsed = parsePath(pieces.join(""));
        if (parsed) expect(parsePath(formatPath(parsed))).toEqual(parsed);
      }),
      SEEDED,
    );
  });
});

it("knows a path below another from one that only starts like it", () => {
  const paths = ["header/To", "header/To/tag", "header/To[1]", "header/To-Path", "header"];
  expect(paths.map((one) => isWithin(one, "header/To"))).toEqual([true, true, true, false, false]);
});

it("counts only a message's own body as its content", () => {
  const paths = ["body/sdp", "request:body/sdp", "data"];
  expect(paths.map((one) => isContentPath(path(one)))).toEqual([true, false, false]);
});
