import fc from "fast-check";
import { expect, test } from "vitest";
import {
  mistyped,
  refusal,
  SAVINGS,
  SEEDED,
  typedFile,
  withoutFolder,
} from "../../test/support/typed-files.js";
import { readObservations } from "./observations.js";

function read(text: string | Buffer, name = "o") {
  const { content, warnings } = readObservations(typedFile(name, text));
  const entries = content.map((entry) => ({ ...entry, place: withoutFolder(entry.place) }));
  return { entries, warnings: warnings.map(withoutFolder) };
}

const HEADER = "test,step,verdict,note\n";
const CSV = `${HEADER}6.1.11,10,pass,Tick shown\n6.10,13a1,fail,\n`;
const YAML = `observations:
  - {test: 6.1.11, step: 10, verdict: pass, note: Tick shown}
  - {test: 6.10, step: 13a1, verdict: fail}
`;
const CLEAN = {
  entries: [
    { test: "6.1.11", step: "10", verdict: "pass", note: "Tick shown", place: expect.any(String) },
    { test: "6.10", step: "13a1", verdict: "fail", place: expect.any(String) },
  ],
  warnings: [],
};

test.each(Object.entries(SAVINGS))("both formats are read in %s", (_, save) => {
  expect([read(save(YAML)), read(save(CSV))]).toEqual([CLEAN, CLEAN]);
});

test.each([
  ...[";", "\t", "|", " , "].map((separator) => [`separator ${separator}`, CSV.replaceAll(",", separator)]),
  ["a sep= line", `sep=~\n${CSV.replaceAll(",", "~")}`],
  ["a title", `Observations:,,\n5" phone; week 3\n\n${CSV}`],
  ["empty rows and columns", `,,\n${CSV.replace(/^(?=.)/gm, ",")},,,,\n\n`],
  ["comments and a repeated header", `${CSV}# it's a,"comment\n${HEADER}`],
  ["a header that starts with #", `# ${CSV}`],
  ["quoted cells between tabs", CSV.replace(/[^,\n]+/g, '"$&"').replaceAll(",", "\t")],
  [
    "other names and order",
    " Result ;Comment;STEP No.;Test Case\nOK;Tick shown;10,0;TC 6.1.11\nnok;;13A1;6.10",
  ],
  ["cells kept as text", `${HEADER}="6.1.11",10.0,ｐａｓｓ,Tick shown\n'6.10,Step 13a1,F`],
  ["a bare YAML list", YAML.replace("observations:\n", "# test, step, verdict\n")],
  ["YAML in capitals", YAML.replace(/\w+:/g, (name) => name.toUpperCase())],
])("reads %s", (_, text) => expect(read(text)).toEqual(CLEAN));

test.each([
  ...["PASS", "P", "ok", "Passed", "yes"].map((word) => [word, "pass"]),
  ...["FAIL", "f", "NOK", "not ok", "failed", "No"].map((word) => [word, "fail"]),
])("the verdict %s is %s", (word, verdict) => {
  expect(read(`${HEADER}6.1.11,10,${word}`).entries[0]?.verdict).toBe(verdict);
});

test("run, capture and operator are read, and an entry knows its first line", () => {
  const table =
    'run,capture,operator,test,step,verdict,note\n2.0,a.pcap,Bench 1,1.1,2,p,"a,\n""b"""\n\nALL,,,1.1,2-2B,f';
  expect(read(table).entries).toMatchObject([
    { run: 2, capture: "a.pcap", operator: "Bench 1", note: 'a,\n"b"', place: "o:2" },
    { run: "all", step: "2-2b", place: "o:5" },
  ]);
  expect(read(`operator: Bench 3\n${YAML.replace("fail", "fail, operator: Bench 4")}`).entries).toMatchObject(
    [
      { operator: "Bench 3", place: "o:3" },
      { operator: "Bench 4", place: "o:4" },
    ],
  );
});

test.each([
  [`${CSV}6.1.12,9,,`, /^o:4: .*not observed$/],
  [`${CSV}6.1.12,9,n/a,`, /^o:4: .*not observed$/],
  [`${CSV}6.1.11,10,OK,again`, /^o:4: repeats o:2$/],
  [`${CSV}End of list`, /^o:4: the row has no step and no verdict/],
  [CSV.replace("note", "note,Date"), /^o:1: unknown field "Date"/],
  [CSV.replace("note", "note,Comment"), /^o:1: only the first column of notes/],
  [YAML.replace("shown", "shown, then gone"), /^o:2: .*a note with a comma needs quotes/],
])("reads on, with a warning, in %j", (text, warning) => {
  expect(read(text)).toEqual({ ...CLEAN, warnings: [expect.stringMatching(warning)] });
});

test.each(["06/01/2011", "6/1/11", "2011-01-06", "06.01.2011", "06.01.11", "6.1.2011", "6-Jan-11", "40549"])(
  "says that the test %s has become a date",
  (id) => expect(refusal(() => read(`${HEADER}${id},10,pass`))).toMatch(/^o:2: .*turned into a date/),
);

test.each([
  [`${CSV}6.1.12,9,pass?`, /^o:4: the verdict must be pass or fail, not "pass\?"/],
  [`${CSV}6.1.12,9,x`, /^o:4: the verdict/],
  [`${CSV},9,pass`, /^o:4: the test is missing/],
  [`${CSV}6.1.12,"9,10",pass`, /^o:4: the step must be one/],
  [`${CSV}6.1.12,1.30E+02,pass`, /^o:4: the step must be one/],
  [`${CSV}6.1.11,10,fail`, /^o:4: the verdict contradicts o:2/],
  [`${CSV}6.1.12,9,pass,a, b`, /^o:4: the row has more cells/],
  [`${CSV}\n6.1.12,9,pass,"open\n6.1.12,8,fail,\n`, /^o:5: a quoted cell is not closed/],
  [`${CSV}6.1.12,9,pass,"open\n6.1.12,8,fail,"shut"\n`, /^o:4: a quoted cell is not closed/],
  ["test,step,verdict,result\n", /^o:1: two columns give the verdict/],
  ["test,step,verdict,run\n1.1,1,p,0", /^o:2: the run must be/],
  ["test,step,verdict,captur\n", /^o:1: unknown field "captur" \(the nearest is capture\)/],
  [YAML.replace("observations", "observation"), /^o:1: .*the nearest is observations/],
  [`run: 2\n${YAML}`, /^o:1: the run belongs in each entry/],
  [YAML.replace("10,", "[9, 10],"), /^o:2: the step must be one value/],
  ["CLIENT_RANDOM 00 11", /^o:1: expected a list/],
])("refuses %j", (text, message) => expect(refusal(() => read(text))).toMatch(message));

test("a table needs its header, unless it is empty", () => {
  expect(refusal(() => read("6.1.11,10,pass", "o.csv"))).toMatch(/no header row/);
  expect(read("", "o.csv").entries).toEqual([]);
});

test("a mistyped file is read, or refused with a line", () => {
  fc.assert(
    fc.property(fc.oneof(mistyped(YAML), mistyped(CSV)), (text) =>
      /^o:\d/.test(refusal(() => read(text)) ?? "o:1"),
    ),
    SEEDED,
  );
});
