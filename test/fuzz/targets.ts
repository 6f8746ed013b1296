import type { Target } from "./target.js";
import { CAPTURE_TARGETS } from "./targets/captures.js";
import { DOCUMENT_TARGETS } from "./targets/documents.js";
import { MESSAGE_TARGETS } from "./targets/messages.js";
import { RUN_TARGETS } from "./targets/runs.js";
import { TYPED_FILE_TARGETS } from "./targets/typed-files.js";

export const TARGETS: Readonly<Record<string, Target>> = {
  ...CAPTURE_TARGETS,
  ...MESSAGE_TARGETS,
  ...RUN_TARGETS,
  ...TYPED_FILE_TARGETS,
  ...DOCUMENT_TARGETS,
};
