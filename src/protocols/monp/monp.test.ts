import fc from "fast-check";
import { expect, it } from "vitest";
import { CLIENT, originOf, SERVER } from "../../../test/support/protocols/framing.js";
import { decodeMessage } from "../decode.js";
import { unknownSegment } from "../fields/field-paths.js";
import { valueAt, walkFields } from "../field.js";
import { createKeyring } from "../protection/create-keyring.js";
import { parseMessageName } from "../protocols.js";
import { frameMonp, mayBeMonp } from "./frame-datagram.js";

const keyring = await createKeyring(undefined, []);
const SENDER = Buffer.from("sip:a@example.org");
const SDS = Buffer.concat([
  Buffer.from(`07006b2e356c01${"11".repeat(32)}0011`, "hex"),
  SENDER,
  Buffer.from("8178000301" + "6869", "hex"),
]);
const carried = (bytes) => Buffer.concat([Buffer.of(0x15), bytes]);
const isTaken = (bytes, port) => mayBeMonp(bytes, 0, bytes.length, port);
const frame = (bytes) =>
  frameMonp({
    ...originOf(1),
    source: CLIENT,
    destination: { ...SERVER, port: 8809 },
    bytes,
    tap: 0,
    hopLimit: 64,
  });

it.each([
  ["carried", carried(SDS), "21"],
  ["bare", SDS, undefined],
])("reads a %s SDS, with its time-to-live and port", (_, bytes, carrier) => {
  const message = frame(bytes);
  const tree = decodeMessage(message, keyring);
  expect(parseMessageName(`MONP ${message.start}`)).toEqual({
    protocol: "monp",
    start: "SDS OFF-NETWORK MESSAGE",
  });
  const paths = ["ip/time-to-live", "udp/destination-port", "carrier", "body/signalling/disposition-request"];
  expect(paths.map((path) => valueAt(tree, path))).toEqual(["64", "8809", carrier, "DELIVERY"]);
  expect([...walkFields(tree)].filter(({ path }) => unknownSegment(path.split("/")))).toEqual([]);
});

it("takes a malformed message on port 8809 only, and a sound one on any port", () => {
  const cut = carried(SDS.subarray(0, 20));
  expect([isTaken(cut, 8809), isTaken(cut, 9000), isTaken(carried(SDS), 9000)]).toEqual([true, false, true]);
});

it("leaves MCPTT's messages on the same port alone", () => {
  expect(isTaken(Buffer.from("080001010500117369703a", "hex"), 8809)).toBe(false);
});

it("decodes any bytes behind the carrier octet", () => {
  const property = fc.property(
    fc.uint8Array({ maxLength: 80 }),
    fc.constantFrom(7, 8, 0x47),
    (rest, type) => {
      expect(decodeMessage(frame(carried(Buffer.of(type, ...rest))), keyring).name).toBe("monp");
    },
  );
  fc.assert(property, { seed: 1, numRuns: 100 });
});
