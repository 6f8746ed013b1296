import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { ethernet, udpPacket } from "../../../test/support/network/packets.js";
import { TcpConversation } from "../../../test/support/network/tcp-conversation.js";
import { decodeFrames } from "../../../test/support/network/traffic-log.js";
import { USUAL_HEADER_BYTES, UsualFrames } from "./usual-frame.js";

afterEach(() => vi.restoreAllMocks());

it("reads any frame as the layers do one by one", () => {
  const packets = [udpPacket("OPTIONS sip:a SIP/2.0"), new TcpConversation().send("client", "MSRP a SEND")];
  const edits = fc.array(
    fc.tuple(fc.nat(USUAL_HEADER_BYTES + 7), fc.oneof(fc.constantFrom(0, 0x20, 0x45), fc.nat(255))),
    { maxLength: 3 },
  );
  const shortcut = vi.spyOn(UsualFrames.prototype, "read");
  let taken = 0;
  fc.assert(
    fc.property(
      fc.constantFrom(...packets),
      edits,
      fc.integer({ min: -12, max: 12 }),
      (packet, changes, extra) => {
        const whole = Buffer.concat([ethernet(packet), Buffer.alloc(Math.max(0, extra))]);
        for (const [at, octet] of changes) whole[at] = octet;
        const frames = [
          { bytes: whole.subarray(0, whole.length + Math.min(0, extra)), originalLength: whole.length },
        ];
        shortcut.mockReset();
        const quick = decodeFrames(frames, { linkType: 1 });
        if (shortcut.mock.results[0]?.value === true) taken++;
        shortcut.mockReturnValue(false);
        expect(quick).toEqual(decodeFrames(frames, { linkType: 1 }));
      },
    ),
    { seed: 17, numRuns: 1000 },
  );
  expect(taken).toBeGreaterThan(200);
});
