import { createHash } from "node:crypto";
import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, join, sep } from "node:path";
import { fileError, InputError } from "../../common/errors.js";
import { packagePath } from "../../common/package-root.js";
import type { RuleFileDigest } from "../model.js";

export interface RuleFile extends RuleFileDigest {
  readonly location: string;
  /** Its name in messages. A shipped file's is the same wherever the package is installed. */
  readonly shownAs: string;
}

/** Where rules are read from. */
export interface RuleFolders {
  /** A lab's own rules, which add to the shipped ones and replace those of the same name. */
  readonly user?: string | readonly string[] | undefined;
  /** Stands in for the shipped rules, as a dossier's copy does. */
  readonly shipped?: string | undefined;
}

function ruleFile(path: string, origin: RuleFile["origin"], location: string, shownAs: string): RuleFile {
  try {
    const sha256 = createHash("sha256").update(readFileSync(location)).digest("hex");
    return { path, origin, sha256, location, shownAs };
  } catch (error) {
    throw fileError(shownAs, "read", error);
  }
}

/** One file may stand for a folder. */
function filesIn(folder: string, origin: RuleFile["origin"], shownAs: string): RuleFile[] {
  try {
    if (statSync(folder).isFile()) return [ruleFile(basename(folder), origin, folder, shownAs)];
    const paths = readdirSync(folder, { recursive: true, encoding: "utf8" })
      .map((path) => path.replaceAll(sep, "/"))
      .filter((path) => /\.ya?ml$/i.test(path) && !/(^|\/)\./.test(path))
      .sort();
    if (paths.length === 0) throw new InputError(`${folder}: the folder holds no rule file (*.yaml)`);
    return paths.map((path) => ruleFile(path, origin, join(folder, path), join(shownAs, path)));
  } catch (error) {
    throw fileError(folder, "read", error);
  }
}

export function findRuleFiles({ user, shipped }: RuleFolders = {}): RuleFile[] {
  const folder = shipped ?? packagePath("rules");
  const own = filesIn(folder, "shipped", "rules");
  const seen = new Set([realpathSync(folder)]);
  const added = [user ?? []].flat().flatMap((path) => {
    const files = filesIn(path, "user", path);
    if (seen.has(realpathSync(path))) return [];
    seen.add(realpathSync(path));
    return files;
  });
  return [...own, ...added];
}
