/** Every key, key log and embedded secret in a laboratory's folder of captures. */
import { resolve } from "node:path";
import { embeddedSecrets } from "../../capture/embedded-secrets.js";
import { InputError } from "../../common/errors.js";
import { inputFiles, pathList, type Paths } from "../../pipeline/input-files.js";
import { InputFinder } from "../../pipeline/intake/discover.js";
import { listCaptures } from "../../pipeline/intake/list-captures.js";
import type { SecretFiles } from "../../pipeline/setup.js";
import type { GivenSecrets } from "../format/enclosed-setup.js";

/** With absolute paths, since verifying changes the working folder. */
export async function gatherSecrets(named: SecretFiles, benches: Paths): Promise<GivenSecrets> {
  const folders = pathList(benches);
  const captures = folders.length === 0 ? [] : listCaptures(folders, true).captures;
  const finder = new InputFinder();
  const { keys, keylog } = inputFiles(named, ...captures.flatMap((capture) => finder.ranksOf(capture)));
  const embedded = [];
  for (const { path } of captures) {
    // A capture that cannot be read has no secret to give. The runs that want one are named.
    embedded.push(
      await embeddedSecrets(path).catch((error: unknown) => {
        if (error instanceof InputError) return undefined;
        throw error;
      }),
    );
  }
  const absolute = (paths: readonly string[]): string[] => paths.map((path) => resolve(path));
  return { keys: absolute(keys), keylog: absolute(keylog), embedded: embedded.filter(Boolean).join("\n") };
}
