import type { Stamp } from "../../common/stamp.js";
import { describeFlow } from "../../network/unread/losses.js";
import type { Loss, Origin, Side, StreamReader } from "../../network/traffic.js";
import { flowOf, type Link } from "../framing/link.js";
import { startLineAt } from "../framing/start-line.js";
import { STREAM_FRAMINGS } from "../protocols.js";

/**
 * Joins the PDUs of Wireshark's layer 7 export into a stream. A message that is not whole yet is exported
 * again from its start once more of it has come, and its rest may never be exported at all.
 */
export class ExportedStream implements StreamReader {
  private readonly previous: Partial<Record<Side, Stamp>> = {};

  constructor(
    private readonly link: Link,
    private readonly inner: StreamReader,
  ) {}

  get done(): boolean {
    return this.inner.done;
  }

  data(side: Side, pdu: Buffer, origin: Origin): void {
    const held = this.inner.unfinished?.(side) ?? Buffer.alloc(0);
    const repeated = pdu.subarray(0, held.length).equals(held) ? held.length : 0;
    const beginsMessage = (): boolean =>
      STREAM_FRAMINGS.some(({ syntax }) => typeof startLineAt(syntax, pdu, 0) === "object");
    if (repeated < held.length && beginsMessage()) {
      this.inner.settle?.(side);
      if (this.inner.unfinished?.(side)?.length) this.inner.gap(side, this.lossBefore(side, origin.first));
    }
    this.previous[side] = origin.last;
    if (repeated < pdu.length) this.inner.data(side, pdu.subarray(repeated), origin);
  }

  gap(side: Side, loss: Loss, length?: number): void {
    this.inner.gap(side, loss, length);
  }

  end(side: Side, at?: Stamp): void {
    this.inner.end(side, at);
  }

  private lossBefore(side: Side, to: Stamp): Loss {
    const flow = flowOf(this.link, side);
    const from = this.previous[side] ?? to;
    const detail =
      `The export holds only the start of a message ${describeFlow(flow.source, flow.destination)}; ` +
      "export again with Wireshark's TCP and TLS reassembly on, or give the capture with its key log.";
    return { kind: "tcp-gap", ...flow, from, to, frames: [from.frame], detail };
  }
}
