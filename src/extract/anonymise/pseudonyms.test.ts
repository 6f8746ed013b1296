import { isIPv4 } from "node:net";
import fc from "fast-check";
import { expect, it } from "vitest";
import { addressOctets } from "../../network/write/packets.js";
import { EscapedText } from "./escaped-text.js";
import { Pseudonyms } from "./pseudonyms.js";

const SEEDED = { seed: 16, numRuns: 50 };
const fresh = () => new Pseudonyms(Buffer.from("seed"));

it("keeps length and punctuation, and keeps different values different", () => {
  const values = fc.uniqueArray(fc.stringMatching(/^[a-hA-H0-3@.-]{1,4}$/), { maxLength: 60, size: "max" });
  const property = fc.property(values, (texts) => {
    const pseudonyms = fresh();
    const standIns = texts.map((text) => pseudonyms.words(text));
    const shape = (text: string) => text.replace(/[a-z]/g, "a").replace(/[A-Z]/g, "A").replace(/\d/g, "0");
    expect(standIns.map(shape)).toEqual(texts.map(shape));
    expect(new Set(standIns).size).toBe(texts.length);
  });
  fc.assert(property, SEEDED);
});

it("gives an IPv4 address another of the same length, and multicast only for multicast", () => {
  const property = fc.property(fc.ipV4(), (address) => {
    const standIn = fresh().ipv4(address);
    expect([isIPv4(standIn), standIn.length, parseInt(standIn) > 223]).toEqual([
      true,
      address.length,
      parseInt(address) > 223,
    ]);
  });
  fc.assert(property, SEEDED);
});

it("gives every spelling of an IPv6 address the same stand-in", () => {
  const pseudonyms = fresh();
  const [short, long] = ["2001:db8::a0:1", "2001:0DB8:0000:0:0:0:00A0:0001"].map((one) =>
    addressOctets(pseudonyms.ipv6(one)),
  );
  expect(short).toEqual(long);
  expect(short).not.toEqual(addressOctets("2001:db8::a0:1"));
});

it("writes a changed character in the notation that it had", () => {
  const bytes = Buffer.from("a%62&#x63;&amp;\\u0064");
  const escaped = new EscapedText(bytes);
  expect(escaped.text).toBe("abc&d");
  escaped.write(bytes, 0, "wxy&z");
  expect(bytes.toString()).toBe("w%78&#x79;&amp;\\u007A");
});
