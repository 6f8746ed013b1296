/** The library: what `mcverdict check` does, as a function. docs/reference/library.md has examples. */
export { check, type CheckOptions } from "./pipeline/check.js";
export { InputError } from "./common/errors.js";
export type * from "./result/report.js";
