/**
 * The same as `{ ...base, ...more }`, for code that runs for every message. Where a spread adds a member, Node 20 gives
 * each copy a shape of its own, which slows all code that reads it.
 */
export function merged<Base extends object, const More extends object>(base: Base, more: More): Base & More {
  return Object.assign({}, base, more);
}
