/** Messages between any number of parties as arrows between their lifelines. */
import { unique } from "../../common/grouping.js";
import type { Ends, Peer, Peers } from "../../flows/hops/peers.js";

const WIDEST_STEP = 8;
const NARROWEST_STEP = 2;
/** The width that the lifelines share. */
const LADDER_WIDTH = 32;

export interface Ladder {
  /** From left to right, in the order in which they appear. `mark` stands above the party's lifeline. */
  readonly parties: readonly { readonly mark: string; readonly peer: Peer }[];
  /** The line with the marks. All lines are as wide as it. */
  readonly head: string;
  /** The lifelines alone, for a line between two arrows. */
  readonly lifelines: string;
  arrowOf(message: Ends): string;
}

function markOf(index: number): string {
  return index < 26
    ? String.fromCharCode(65 + index)
    : markOf(Math.floor(index / 26) - 1) + markOf(index % 26);
}

export function ladderOf(messages: readonly Ends[], peers: Peers): Ladder {
  const columns = unique(messages.flatMap((message) => [peers.senderOf(message), peers.receiverOf(message)]));
  const step = Math.max(
    NARROWEST_STEP,
    Math.min(WIDEST_STEP, Math.floor(LADDER_WIDTH / Math.max(1, columns.length - 1))),
  );
  const lifelines = columns.map(() => "|").join(" ".repeat(step - 1));
  const parties = columns.map((peer, index) => ({ mark: markOf(index), peer }));
  return {
    parties,
    head: parties
      .map(({ mark }) => mark.padEnd(step))
      .join("")
      .slice(0, lifelines.length),
    lifelines,
    arrowOf(message) {
      const [from = 0, to = 0] = [peers.senderOf(message), peers.receiverOf(message)].map(
        (peer) => columns.indexOf(peer) * step,
      );
      if (from === to) return lifelines;
      const shaft = "-".repeat(Math.abs(to - from) - 2);
      return (
        lifelines.slice(0, Math.min(from, to) + 1) +
        (from < to ? `${shaft}>` : `<${shaft}`) +
        lifelines.slice(Math.max(from, to))
      );
    },
  };
}
