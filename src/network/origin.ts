import { ascending } from "../common/grouping.js";
import { later } from "../common/stamp.js";
import type { Origin } from "./traffic.js";

/** Where bytes came from that were joined from several pieces, of which there is at least one. */
export function joinedOrigin(pieces: readonly { readonly origin: Origin }[]): Origin {
  if (pieces.length === 1 && pieces[0]) return pieces[0].origin;
  const origins = pieces.map(({ origin }) => origin);
  return {
    frames: ascending(origins.flatMap(({ frames }) => frames)),
    first: origins.map(({ first }) => first).reduce((a, b) => (b.frame < a.frame ? b : a)),
    last: origins.map(({ last }) => last).reduce(later),
  };
}
