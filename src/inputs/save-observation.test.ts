import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { refusal, SAVINGS, scratchFolder, SEEDED, typedFile } from "../../test/support/typed-files.js";
import type { Observation } from "./inputs.js";
import { readObservations } from "./observations.js";
import { saveObservation } from "./save-observation.js";

const ENTRY = { test: "6.1.11", step: "13a1", verdict: "fail", note: "Dark" } as const;
const YAML = `# Week 3
operator: Bench 3
observations:
  # first day
  - {test: 6.1.11, step: 10, verdict: pass} # seen twice
  - Test: "6.1.11"
    Step: 13A1
    Result: OK # hurried
`;
const CSV = 'Week 3\nStep;Test;Verdict;Date\n"10";6.1.11;P;Mon\n# second day\n13A1;6.1.11;;Tue\n';

function saved(text: string | Buffer, changes: Partial<Observation> = {}): Buffer {
  const path = typedFile("o", text);
  saveObservation(path, { ...ENTRY, ...changes });
  return readFileSync(path);
}

test.each([
  ["o.yaml", "observations:\n  - {test: 6.1.11, step: 13a1, verdict: fail, note: Dark}\n"],
  ["o.csv", "\ufefftest,step,verdict,note\n6.1.11,13a1,fail,Dark\n"],
])("creates %s", (name, text) => {
  const path = join(scratchFolder(), name);
  saveObservation(path, ENTRY);
  expect(readFileSync(path, "utf8")).toBe(text);
});

test.each(Object.entries(SAVINGS))("replaces one entry and keeps all else, in %s", (_, save) => {
  const yaml = YAML.replace("OK # hurried\n", "fail # hurried\n    note: Dark\n");
  const csv =
    'Week 3\nStep;Test;Verdict;Date;note\n"10";6.1.11;P;Mon;\n# second day\n13A1;6.1.11;fail;Tue;Dark\n';
  expect(saved(save(YAML), { operator: "Bench 3" })).toEqual(Buffer.from(save(yaml)));
  expect(saved(save(CSV))).toEqual(Buffer.from(save(csv)));
});

test("an entry for another run is added, in the style of the last", () => {
  expect(saved(YAML, { run: 2, note: "" }).toString()).toBe(
    `${YAML}  - test: 6.1.11\n    step: 13a1\n    run: 2\n    verdict: fail\n`,
  );
  expect(saved("test|step|verdict\n6.1.11|13a1|p", { run: 2, note: "" }).toString()).toBe(
    "test|step|verdict|run\n6.1.11|13a1|p|\n6.1.11|13a1|fail|2\n",
  );
});

test.each([
  "# kept\n",
  "---\n# kept\n",
  "observations: # kept\n",
  "observations: [] # kept\n",
  "[] # kept\n",
])("keeps the comment of a file without entries: %j", (text) => {
  const result = saved(text);
  expect(result.toString()).toContain("# kept");
  expect(readObservations(typedFile("o", result)).content).toMatchObject([ENTRY]);
});

test.each(["=1+1", "+1", "-1", "@SUM(A1)", "'=1"])("the note %s is no formula, and reads back", (note) => {
  const result = saved("test,step,verdict,note\n", { note });
  expect(result.toString()).toContain(`fail,'${note}\n`);
  expect(readObservations(typedFile("o", result)).content[0]?.note).toBe(note);
});

test.each([
  ["broken", "observations: [\n", /not valid YAML/],
  [
    "shared by an alias",
    "- {test: 6.1.11, step: 13a1, verdict: &v p}\n- {test: 1.1, step: 1, verdict: *v}",
    /alias/,
  ],
])("a file that is %s is left alone", (_, text, message) => {
  const path = typedFile("o", text);
  expect(refusal(() => saveObservation(path, ENTRY))).toMatch(message);
  expect(readFileSync(path, "utf8")).toBe(text);
});

test("after any series of saves, each subject has its last entry", () => {
  const note = fc
    .string({ unit: fc.constantFrom(...`ab ü→"',;|#=-:{[\\\t\n`) })
    .map((it) => it.trim() || undefined);
  const entry = fc.record({
    test: fc.constant("6.10"),
    step: fc.constantFrom("1", "2-2b"),
    run: fc.constantFrom(undefined, 1, "all" as const),
    capture: fc.constantFrom(undefined, "#1, a.pcap"),
    verdict: fc.constantFrom("pass" as const, "fail" as const),
    note,
  });
  const starts = [
    "",
    "- test: 6.10\n  step: 1\n",
    ...[...",;\t|"].map((it) => `note${it}test${it}step${it}verdict`),
  ];
  fc.assert(
    fc.property(fc.constantFrom(...starts), fc.array(entry, { maxLength: 5 }), (start, entries) => {
      const path = typedFile("o", start);
      for (const it of entries) saveObservation(path, it);
      const last = new Map(entries.map((it) => [`${it.step} ${it.run} ${it.capture}`, it]));
      const { content } = readObservations(path);
      expect(content).toHaveLength(last.size);
      for (const it of last.values()) expect(content).toContainEqual({ ...it, place: expect.any(String) });
    }),
    SEEDED,
  );
});
