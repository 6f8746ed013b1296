/** Words what a listing left out, so that nothing in a folder is passed over in silence. */
import { basename, dirname, resolve } from "node:path";
import { groupBy } from "../../common/grouping.js";
import type { Listing } from "./list-captures.js";

const MOST_FILES_NAMED = 30;

/** `used` are the files that serve as something other than a capture. */
export function leftOutWarnings({ otherFiles, unentered }: Listing, used: readonly string[]): string[] {
  const isUsed = new Set(used.map((path) => resolve(path)));
  const unused = otherFiles.filter((path) => !isUsed.has(resolve(path)));
  const ofFiles = [...groupBy(unused, dirname)].map(([folder, paths]) => {
    const names = paths.slice(0, MOST_FILES_NAMED).map((path) => basename(path));
    const more = paths.length > names.length ? ` and ${paths.length - names.length} more` : "";
    return `${folder}: passed over, as neither a capture nor an input in use: ${names.join(", ")}${more}`;
  });
  const ofFolders = [...groupBy(unentered, ({ reason }) => reason)].map(
    ([reason, folders]) => `not entered, since ${reason}: ${folders.map(({ path }) => path).join(", ")}`,
  );
  return [...ofFiles, ...ofFolders];
}
