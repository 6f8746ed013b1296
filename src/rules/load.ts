import { readFileSync, writeFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../common/errors.js";
import { findRuleFiles, type RuleFile, type RuleFolders } from "./files.js";
import type { RuleSet, TestCase } from "./model.js";

/** The build compiles the shipped rules to this file beside the bundle, which spares each start the YAML. */
const COMPILED_RULES = new URL("rules.json", import.meta.url);

function readCompiled(files: readonly RuleFile[]): RuleSet | undefined {
  try {
    const rules = JSON.parse(readFileSync(COMPILED_RULES, "utf8")) as RuleSet;
    const digests = files.map(({ path, origin, sha256 }) => ({ path, origin, sha256 }));
    return isDeepStrictEqual(rules.files, digests) ? rules : undefined;
  } catch {
    return undefined;
  }
}

export async function loadRules(folders: RuleFolders = {}): Promise<RuleSet> {
  const files = findRuleFiles(folders);
  const compiled = readCompiled(files);
  if (compiled) return compiled;
  const { compileRules } = await import("./compile.js");
  const { rules, problems } = compileRules(files);
  const [first, ...others] = problems;
  if (!first) return rules;
  const more = others.length > 0 ? ` ("mcverdict rules lint" lists ${others.length} more)` : "";
  throw new InputError(`${first.place}: ${first.message}${more}`);
}

/** For the build, which so also fails on a fault in the shipped rules. */
export async function saveCompiledRules(): Promise<void> {
  writeFileSync(COMPILED_RULES, JSON.stringify(await loadRules()));
}

export function findTest(rules: RuleSet, id: string): TestCase {
  const test = rules.tests.find((one) => one.id.toLowerCase() === id.trim().toLowerCase());
  if (test) return test;
  throw new InputError(`no test case "${id}": the rules hold ${rules.tests.map((one) => one.id).join(", ")}`);
}
