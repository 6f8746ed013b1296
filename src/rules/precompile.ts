import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { COMPILED_RULES_FILE, loadRules } from "./load.js";

/** Run by the build, which so also fails on a fault in the shipped rules. */
export async function precompileRules(bundleFolder: string): Promise<void> {
  writeFileSync(join(bundleFolder, COMPILED_RULES_FILE), JSON.stringify(await loadRules()));
}
