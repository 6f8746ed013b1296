/** The library: what `mcverdict check` does, as a function. docs/library.md has examples. */
export { check, type CheckOptions } from "./check/check.js";
export { InputError } from "./common/errors.js";
export type * from "./judge/report-model.js";
