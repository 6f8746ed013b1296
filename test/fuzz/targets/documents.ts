/** The specifications that `rules import` reads. */
import { readFileSync } from "node:fs";
import { packagePath } from "../../../src/common/package-root.js";
import { importRules } from "../../../src/import/import.js";
import { readDocument } from "../../../src/import/read/read-file.js";
import { docx, flat, tabbed, wordXml } from "../../import/support.js";
import type { Mutator } from "../mutator.js";
import type { Target } from "../target.js";

const SOURCE = readFileSync(packagePath("test", "fixtures", "import", "status.txt"), "utf8");

function wordDocument(mutator: Mutator): Buffer {
  return mutator.pick([
    () => Buffer.from(docx(wordXml(mutator.text(SOURCE)))),
    () => Buffer.from(docx(mutator.text(wordXml(SOURCE)))),
    () => mutator.bytes(Buffer.from(docx(wordXml(SOURCE)))),
  ])();
}

const run: Target["run"] = (_, path) => importRules(readDocument(path), path);

export const DOCUMENT_TARGETS: Record<string, Target> = {
  "import-text": {
    cases: 8,
    make: (mutator) => Buffer.from(mutator.pick([tabbed, flat])(mutator.text(SOURCE))),
    run,
  },
  "import-docx": { cases: 8, make: wordDocument, run },
};
