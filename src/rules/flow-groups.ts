/** The groups that flows add to a tree, beside the decoders' fields. Any rule can name them. */
import type { ComputedField } from "./core/computed-fields.js";

export const FLOW_GROUPS: Readonly<Record<string, Record<string, ComputedField>>> = {
  chunk: {
    position: ["token", "Where an MSRP chunk stands in its message: `only`, `first`, `middle` or `last`"],
    number: ["number", "The chunk's number, from 1"],
    offset: ["number", "The octets before the chunk"],
    end: ["number", "The octets up to its end"],
    "range-end": ["number", "Its last octet, counted from its Byte-Range's start"],
    "range-base": ["number", "That start less the offset"],
    "message-size": ["number", "The octets in all chunks"],
  },
  dialog: {
    "remote-target": ["uri", "The other side's latest Contact"],
    "next-cseq": ["number", "The sender's next CSeq number"],
  },
  download: { "offer-frame": ["number", "On a GET, the frame that offered the file"] },
  repeat: { number: ["number", "Which copy of an off-network message this is"] },
};
