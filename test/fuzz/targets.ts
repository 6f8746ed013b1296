import type { Target } from "./target.js";
import { CAPTURE_FORM_TARGETS } from "./targets/capture-forms.js";
import { CAPTURE_TARGETS } from "./targets/captures.js";
import { DOCUMENT_TARGETS } from "./targets/documents.js";
import { MESSAGE_TARGETS } from "./targets/messages.js";
import { RECORD_TARGETS } from "./targets/records.js";
import { RUN_TARGETS } from "./targets/runs.js";
import { TYPED_FILE_TARGETS } from "./targets/typed-files.js";

export const TARGETS: Readonly<Record<string, Target>> = {
  ...CAPTURE_TARGETS,
  ...CAPTURE_FORM_TARGETS,
  ...MESSAGE_TARGETS,
  ...RUN_TARGETS,
  ...RECORD_TARGETS,
  ...TYPED_FILE_TARGETS,
  ...DOCUMENT_TARGETS,
};
