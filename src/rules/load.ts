import { readFileSync, writeFileSync } from "node:fs";
import { InputError } from "../common/errors.js";
import type { Compiled } from "./compile.js";
import { deserialiseRules, serialiseRules } from "./compiled-file.js";
import { findRuleFiles, type RuleFile, type RuleFolders } from "./read/files.js";
import type { RuleFileDigest, RuleSet, TestCase } from "./model.js";

/** The build compiles the shipped rules to this file beside the bundle, which spares each start the YAML. */
const COMPILED_RULES = new URL("rules.bin", import.meta.url);

/** The shipped rules as last loaded, so that a program that calls `check` many times loads them once. */
let remembered: RuleSet | undefined;

function readCompiled(): RuleSet | undefined {
  try {
    return deserialiseRules(readFileSync(COMPILED_RULES));
  } catch {
    return undefined;
  }
}

function isMadeFrom(rules: RuleSet | undefined, files: readonly RuleFile[]): rules is RuleSet {
  const isSame = ({ path, origin, sha256 }: RuleFileDigest, index: number): boolean => {
    const file = files[index];
    return file?.path === path && file.origin === origin && file.sha256 === sha256;
  };
  return rules?.files.length === files.length && rules.files.every(isSame);
}

/** The shipped ones among the files, where they need not be compiled. */
export function readyShippedRules(files: readonly RuleFile[]): RuleSet | undefined {
  const shipped = files.filter(({ origin }) => origin === "shipped");
  if (isMadeFrom(remembered, shipped)) return remembered;
  const compiled = readCompiled();
  return isMadeFrom(compiled, shipped) ? (remembered = compiled) : undefined;
}

/** Refuses rules that have a problem. */
export async function compileSoundRules(files: readonly RuleFile[], shipped?: RuleSet): Promise<Compiled> {
  const { compileRules } = await import("./compile.js");
  const compiled = compileRules(files, shipped);
  const [first, ...others] = compiled.problems;
  if (!first) return compiled;
  const more = others.length > 0 ? ` ("mcverdict rules lint" lists ${others.length} more)` : "";
  throw new InputError(`${first.place}: ${first.message}${more}`);
}

export async function loadRules(folders: RuleFolders = {}): Promise<RuleSet> {
  const files = findRuleFiles(folders);
  const shipped = readyShippedRules(files);
  const rules = isMadeFrom(shipped, files) ? shipped : (await compileSoundRules(files, shipped)).rules;
  if (folders.user === undefined) remembered = rules;
  return rules;
}

/** For the build, which so also fails on a fault in the shipped rules. */
export async function saveCompiledRules(): Promise<void> {
  writeFileSync(COMPILED_RULES, serialiseRules(await loadRules()));
}

/** The paths that were added, edited or removed since the build. None where the code runs unbuilt. */
export function filesChangedSinceBuild(files: readonly RuleFileDigest[]): string[] {
  const built = readCompiled()?.files ?? files;
  const isIn = (others: readonly RuleFileDigest[], { path, sha256 }: RuleFileDigest): boolean =>
    others.some((other) => other.path === path && other.sha256 === sha256);
  const changed = [...files, ...built].filter((file) => !isIn(files, file) || !isIn(built, file));
  return [...new Set(changed.map(({ path }) => path))];
}

export function testNamed({ tests }: RuleSet, id: string): TestCase | undefined {
  return tests.find((one) => one.id.toLowerCase() === id.trim().toLowerCase());
}

export function findTest(rules: RuleSet, id: string): TestCase {
  const test = testNamed(rules, id);
  if (test) return test;
  throw new InputError(`no test case "${id}": the rules hold ${rules.tests.map((one) => one.id).join(", ")}`);
}
