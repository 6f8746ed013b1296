import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  compiled,
  inWords,
  oneTable,
  ruleFolder,
  rowsOf,
  testCase,
} from "../../test/support/judging/rule-files.js";
import { SAVINGS, scratchFolder, withoutFolder } from "../../test/support/typed-files.js";
import { InputError } from "../common/errors.js";
import { packagePath } from "../common/package-root.js";
import { findRuleFiles } from "./read/files.js";
import { findTest, loadRules } from "./load.js";

async function refusalOf(user: string): Promise<string> {
  const error: unknown = await loadRules({ user }).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return withoutFolder((error as InputError).message);
}

describe("a lab's rules", () => {
  it("add a test case, sorted by number, and are listed with their digests", () => {
    const rules = compiled({
      "deep/new.YML": oneTable(["method: A"]).replace("test: T", "test: 6.1.90"),
      ".hidden.yaml": "[",
    });
    expect(rules.tests.map(({ id }) => id).join(" ")).toContain("6.1.11 6.1.12 6.1.90 6.2.");
    expect(rules.files.filter(({ origin }) => origin === "user")).toEqual([
      { path: "deep/new.YML", origin: "user", sha256: expect.stringMatching(/^[0-9a-f]{64}$/) },
    ]);
  });

  it("replace a default table whole, wherever it is used", () => {
    const rules = compiled("tables: {5.5.12.2.1-1: {name: ours, rows: {reason: Fine}}}");
    expect(inWords(rowsOf(findTest(rules, "6.1.11"), "9"))).toEqual(["reason = Fine"]);
    expect(inWords(rowsOf(findTest(rules, "6.1.12"), "7"))).toEqual(["reason = Fine"]);
  });

  it("replace a test case, a procedure and a timer, and add to the traffic classes", () => {
    const rules = compiled({
      "a.yaml": testCase(["{id: x, procedure: 5.3.33}"]).replace("test: T", "test: 6.1.12"),
      "b.yaml": `procedures: {5.3.33: {name: ours, steps: [{id: 2, from: SS, message: SIP MESSAGE}]}}
timers: {guard: {text: ours, default: 2 s}}
traffic: {tolerated: [{name: ours, protocol: http, methods: GET}]}`,
    });
    expect(findTest(rules, "6.1.12").steps.map(({ key }) => key)).toEqual(["x/2"]);
    expect(rules.timers.find(({ name }) => name === "guard")?.ms).toBe(2000);
    expect(rules.traffic.tolerated.at(-1)?.name).toBe("ours");
    expect(rules.traffic.tolerated.length).toBeGreaterThan(1);
  });

  it.each(Object.entries(SAVINGS))("may be one file, saved as %s", async (_, save) => {
    const user = join(scratchFolder(), "one.yaml");
    writeFileSync(user, save(`format: mcverdict-rules/1\n${oneTable(["header/Subject: Grüße"])}`));
    expect(inWords(rowsOf(findTest(await loadRules({ user }), " t ")))).toEqual(["header/Subject = Grüße"]);
  });

  it("may be the shipped folder, which is then read once", () => {
    expect(findRuleFiles({ user: packagePath("rules") })).toEqual(findRuleFiles());
  });
});

describe("loadRules refuses", () => {
  it("a misspelt path that would pass any UE", async () => {
    expect(await refusalOf(ruleFolder(oneTable(["body/signalling/aplication-id: absent"])))).toBe(
      "lab.yaml:9: no message has the field body/signalling/aplication-id (the nearest is body/signalling/application-id)",
    );
  });

  it("with the first of several problems", async () => {
    expect(await refusalOf(ruleFolder(oneTable(["metod: A", "statsu: 1"])))).toBe(
      'lab.yaml:9: no message has the field metod (the nearest is method) ("mcverdict rules lint" lists 1 more)',
    );
  });

  it("a folder that is missing or has no rule file", async () => {
    expect(await refusalOf(join(scratchFolder(), "none"))).toBe("none: cannot read: no such file or folder");
    expect(await refusalOf(scratchFolder())).toMatch(/: the folder holds no rule file/);
  });
});

it("names the test cases where one is unknown", async () => {
  const rules = await loadRules();
  expect(() => findTest(rules, "9")).toThrow(/^no test case "9": the rules hold .*6\.1\.11, /);
});
