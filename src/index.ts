/** The library: what `mcverdict check` and `mcverdict audit` do, as functions. docs/reference/library.md has examples. */
export { check, type CheckOptions } from "./pipeline/check.js";
export { audit, type AuditOptions } from "./pipeline/audit.js";
export type * from "./result/audit.js";
export { InputError } from "./common/errors.js";
export type * from "./result/report.js";
