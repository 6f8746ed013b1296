import { isMulticast } from "../../network/traffic.js";
import { computed, leaf, newField, group } from "../build-field.js";
import type { Content } from "../build-field.js";
import type { Field, Span } from "../field.js";
import { decodeMcdata } from "../mcdata/decode-mcdata.js";
import type { Message } from "../message.js";
import type { Keyring } from "../protection/keyring.js";
import { octetAt, sizeOf, slice } from "../spans.js";
import { CARRIER } from "./frame-datagram.js";

/** The specification prescribes the port and the time-to-live, so rules must be able to read them. */
function packetFields({ source, destination, hopLimit }: Message): Field[] {
  const timeToLive: Field =
    hopLimit === undefined
      ? newField({ name: "time-to-live", kind: "number", hidden: "The capture has no IP header for it" })
      : computed("time-to-live", "number", hopLimit);
  const ip = [
    computed("source", "host-port", source.address),
    computed("destination", "host-port", destination.address),
    computed("addressing", "token", isMulticast(destination.address) ? "multicast" : "unicast"),
    timeToLive,
  ];
  const udp = [
    computed("source-port", "number", source.port),
    computed("destination-port", "number", destination.port),
  ];
  return [group("ip", undefined, ip), group("udp", undefined, udp)];
}

/** The message stands at `body/signalling`, where rules find it in SIP and MSRP too. */
export function decodeMonp(span: Span, message: Message, keyring: Keyring): Content {
  const isCarried = octetAt(span, 0) === CARRIER;
  const carrier = isCarried ? [leaf("carrier", "number", slice(span, 0, 1), String(CARRIER))] : [];
  const inner = slice(span, carrier.length);
  const hidden = message.incomplete?.detail;
  const parts: Field[] =
    hidden === undefined
      ? [
          computed("size", "number", sizeOf(inner)),
          newField({
            name: "signalling",
            kind: "token",
            span: inner,
            extent: inner,
            ...decodeMcdata(inner, keyring),
          }),
        ]
      : [];
  const body: Field = newField({
    name: "body",
    kind: "token",
    span: inner,
    extent: inner,
    children: parts,
    hidden,
  });
  return { children: [...packetFields(message), ...carrier, body], hidden };
}
