import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { fileError, InputError } from "../common/errors.js";
import { packagePath } from "../common/package-root.js";
import type { RuleFileDigest } from "./model.js";

export interface RuleFile extends RuleFileDigest {
  readonly location: string;
  /** Its name in messages. A shipped file's is the same wherever the package is installed. */
  readonly shownAs: string;
}

/** Where rules are read from. */
export interface RuleFolders {
  /** A lab's own rules, which add to the shipped ones and replace those of the same name. */
  readonly user?: string | undefined;
  /** Stands in for the shipped rules, as a dossier's copy does. */
  readonly shipped?: string | undefined;
}

function filesIn(folder: string, origin: RuleFile["origin"], shownAs: string): RuleFile[] {
  try {
    const paths = readdirSync(folder, { recursive: true, encoding: "utf8" })
      .map((path) => path.replaceAll(sep, "/"))
      .filter((path) => /\.ya?ml$/i.test(path) && !/(^|\/)\./.test(path))
      .sort();
    if (paths.length === 0) throw new InputError(`${folder}: the folder holds no rule file (*.yaml)`);
    return paths.map((path) => {
      const location = join(folder, path);
      const sha256 = createHash("sha256").update(readFileSync(location)).digest("hex");
      return { path, origin, sha256, location, shownAs: join(shownAs, path) };
    });
  } catch (error) {
    throw fileError(folder, "read", error);
  }
}

export function findRuleFiles({ user, shipped }: RuleFolders = {}): RuleFile[] {
  return [
    ...filesIn(shipped ?? packagePath("rules"), "shipped", "rules"),
    ...(user === undefined ? [] : filesIn(user, "user", user)),
  ];
}
