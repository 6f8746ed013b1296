import { readFileSync, statSync } from "node:fs";

/** Key logs that the simulator adds to while the capture runs. */
export class GrowingKeyLogs {
  private readonly sizes = new Map<string, number>();

  constructor(private readonly paths: readonly string[]) {}

  /** For each log that has grown, the lines that were completed since the last call. */
  newLines(): string[] {
    return this.paths.flatMap((path) => {
      const status = statSync(path, { throwIfNoEntry: false });
      const known = this.sizes.get(path) ?? 0;
      if (!status?.isFile() || status.size === known) return [];
      const text = readFileSync(path, "latin1");
      this.sizes.set(path, text.length);
      const from = known === 0 || known > text.length ? 0 : text.lastIndexOf("\n", known - 1) + 1;
      return text.slice(from, text.lastIndexOf("\n") + 1);
    });
  }
}
