/** Off-network messages, each in a UDP datagram (TS 24.282 9.3.1). */
import { CARRIER } from "../../protocols/monp/frame-datagram.js";
import { ADDRESSES } from "../bench.js";
import { newDraft, textAt } from "../draft.js";
import { between, type Outline } from "./outline.js";

const PORT = 8809;
/** Reserved for documentation (RFC 6676). */
const GROUP_ADDRESS = "233.252.0.1";

export const MONP_OUTLINE: Outline = {
  begin: ({ self: { step } }) =>
    newDraft({ carrier: CARRIER, "ip/time-to-live": 255, "body/signalling/message-type": step.start }),

  travel(draft, scene) {
    const { source, destination } = between(
      scene,
      { address: ADDRESSES.UE, port: PORT },
      { address: ADDRESSES.SS, port: PORT },
    );
    return {
      source: { ...source, port: Number(textAt(draft, "udp/source-port") ?? PORT) },
      destination: {
        address: textAt(draft, "ip/addressing") === "multicast" ? GROUP_ADDRESS : destination.address,
        port: Number(textAt(draft, "udp/destination-port") ?? PORT),
      },
      hopLimit: Number(textAt(draft, "ip/time-to-live") ?? 1),
    };
  },
};
