/** Several PIXIT files as one. */
import { InputError } from "../common/errors.js";
import type { Pixit } from "../inputs/inputs.js";
import { NO_PIXIT } from "../judge/settings.js";
import { redactUrl } from "../protocols/fields/secret-fields.js";

export interface PixitFile {
  readonly path: string;
  readonly pixit: Pixit;
}

function settingsOf({ pixit }: PixitFile): Map<string, string | number> {
  return new Map<string, string | number>([...pixit.values, ...pixit.timersMs]);
}

/** For files of equal rank, where nothing says which value is meant. */
export function requireAgreement(files: readonly PixitFile[]): void {
  const given = new Map<string, { path: string; value: string | number }>();
  for (const file of files) {
    for (const [name, value] of settingsOf(file)) {
      const earlier = given.get(name);
      if (earlier && earlier.value !== value)
        throw new InputError(`${file.path}: ${name} has another value in ${earlier.path}; keep one`);
      given.set(name, { path: file.path, value });
    }
  }
}

/** Each value comes from the first file that has it. One value from a draft makes the whole a draft. */
export function combinePixits(files: readonly PixitFile[]): Pixit {
  const supplier = (name: string): PixitFile | undefined => files.find((file) => settingsOf(file).has(name));
  const isUsed = (file: PixitFile): boolean =>
    file === files[0] || [...file.pixit.values.keys()].some((name) => supplier(name) === file);
  const weakestFirst = files.map(({ pixit }) => pixit).reverse();
  return {
    ...(files[0]?.pixit ?? NO_PIXIT),
    // Reports print these values. A capture's fields have the same digests, so the two still compare.
    values: new Map(
      weakestFirst.flatMap(({ values }) =>
        [...values].map(([name, value]) => [name, redactUrl(value)] as const),
      ),
    ),
    timersMs: new Map(weakestFirst.flatMap(({ timersMs }) => [...timersMs])),
    draft: files.some((file) => file.pixit.draft && isUsed(file)),
  };
}
