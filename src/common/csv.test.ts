import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, it } from "vitest";
import { SEEDED } from "../../test/support/typed-files.js";
import { toCsv } from "./csv.js";

it("quotes separators and quotes, and ends lines with CRLF", () => {
  expect(toCsv([["a", "b,c", 'say "x"', "d;e", -1], ["line\nbreak"]])).toBe(
    'a,"b,c","say ""x""","d;e",-1\r\nline\\x0abreak\r\n',
  );
});

it("lets no text become a formula", () => {
  expect(toCsv([["=1+1", "+", "-2", "@SUM(A1)", " =1", "\t=1", "a=1"]])).toBe(
    "'=1+1,'+,'-2,'@SUM(A1),' =1,\\x09=1,a=1\r\n",
  );
});

it("reads back as the same cells, but for the mark before a formula", () => {
  fc.assert(
    fc.property(fc.array(fc.string(), { minLength: 2 }), (cells) => {
      expect(parse(toCsv([cells]))).toEqual([cells.map((cell) => cell.replace(/^(?= *[=+@-])/, "'"))]);
    }),
    SEEDED,
  );
});
