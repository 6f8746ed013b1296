/** Ties floor control to the call whose SDP gave its port. */
import { addTo } from "../../common/grouping.js";
import type { Endpoint } from "../../network/traffic.js";
import type { Message } from "../../protocols/message.js";
import type { FloorMessage } from "../../protocols/rtcp/floor-control.js";
import type { Recording } from "../recording.js";

const CONTROL_MEDIA = /^m=application (\d+) /gm;

export function floorControlOf({ floorControl = [], messages }: Recording): FloorMessage[] {
  const byPort = new Map<number, Message[]>();
  for (const message of floorControl.length === 0 ? [] : messages) {
    if (message.protocol !== "sip") continue;
    for (const [, port] of message.raw.bytes.toString("latin1").matchAll(CONTROL_MEDIA))
      addTo(byPort, Number(port), message);
  }
  return floorControl.map((one) => {
    const ends = [one.source, one.destination];
    const latest = (isOwn: (sdp: Message, end: Endpoint) => boolean): Message | undefined =>
      ends
        .flatMap(
          (end) =>
            byPort.get(end.port)?.findLast((sdp) => sdp.last.frame < one.last.frame && isOwn(sdp, end)) ?? [],
        )
        .sort((a, b) => b.last.frame - a.last.frame)[0];
    // A server may give every client the same port, so an SDP between the packet's own hosts comes first.
    const isBetweenEnds = ({ source, destination }: Message): boolean =>
      [source, destination].every(({ address }) => ends.some((end) => end.address === address));
    const sdp =
      latest(isBetweenEnds) ??
      latest(({ source }, end) => source.address === end.address) ??
      latest(() => true);
    return { ...one, callId: sdp?.callId };
  });
}
