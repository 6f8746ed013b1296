import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { isValid, sameValue } from "./equality.js";
import type { FieldKind } from "../field.js";

describe("URIs", () => {
  it.each([
    ["sip:%64ora@example.org;transport=TCP", "SIP:dora@ExAmPlE.org;Transport=tcp"],
    ["sip:dora@example.org", "sip:dora@example.org;colour=red"],
    [
      "sip:example.org;transport=tcp;method=REGISTER?to=a",
      "sip:example.org;method=REGISTER;transport=tcp?to=a",
    ],
    [
      "sip:dora@example.org?subject=a%20b&priority=urgent",
      "sip:dora@example.org?priority=urgent&Subject=a%20b",
    ],
    ["sip:a%3bb@example.org", "sip:a%3Bb@example.org"],
    ["sip:dora@[2001:DB8:0:0:0:0:0:1]:5060", "sip:dora@[2001:db8::1]:5060"],
    ["msrp://Example.ORG:2855/s1;tcp", "MSRP://user@example.org:2855/s1;TCP"],
    ["msrp://[2001:db8:0::1]:9/s;tcp", "msrp://[2001:DB8::1]:9/s;tcp"],
    ["HTTPS://Example.org:443/a/../%7Efiles", "https://example.org/~files"],
    ["http://example.org", "http://example.org/"],
    ["urn:uuid:AAAAAAAA-BBBB-4CCC-8DDD-EEEEEEEEEEEE", "URN:UUID:aaaaaaaa-bbbb-4ccc-8ddd-eeeeeeeeeeee"],
    ["tel:+1-202-555-0100;ext=1;isub=a", "TEL:+12025550100;isub=A;ext=1"],
  ])("%s equals %s", (a, b) => {
    expect([sameValue("uri", a, b), sameValue("uri", b, a)]).toEqual([true, true]);
  });

  it.each([
    ["sip:DORA@example.org", "sip:dora@example.org"],
    ["sip:dora@example.org", "sips:dora@example.org"],
    ["sip:dora@example.org", "sip:dora@example.org:5060"],
    ["sip:dora@example.org", "sip:dora@example.org;transport=udp"],
    ["sip:dora@example.org", "sip:dora@example.org;user=phone"],
    ["sip:dora@example.org", "sip:dora@example.org;maddr=192.0.2.1"],
    ["sip:dora@example.org", "sip:dora@example.org?subject=a"],
    ["sip:dora@example.org", "sip:dora:word@example.org"],
    ["sip:dora@example.org", "sip:example.org"],
    ["sip:dora@example.org", "sip:dora@example.org;x y"],
    ["sip:dora@example.org;colour=red", "sip:dora@example.org;colour=blue"],
    ["sip:a%3Bb@example.org", "sip:a;b@example.org"],
    ["msrp://example.org:2855/s1;tcp", "msrp://example.org:2855/S1;tcp"],
    ["msrp://example.org:2855/s1;tcp", "msrp://example.org/s1;tcp"],
    ["msrp://example.org:2855/s1;tcp", "msrps://example.org:2855/s1;tcp"],
    ["msrp://example.org:2855/s1;tcp", "msrp://example.org:2855/s1"],
    ["https://example.org/Files", "https://example.org/files"],
    ["https://example.org/files", "https://example.org/files/"],
    ["https://example.org/a%2Fb", "https://example.org/a/b"],
    ["https://example.org/a", "https:example.org/a"],
    ["https://example.org/a", "http://example.org/a"],
    ["tel:+12025550100", "tel:12025550100"],
    ["urn:example:A", "urn:example:a"],
  ])("%s differs from %s", (a, b) => {
    expect([sameValue("uri", a, b), sameValue("uri", b, a)]).toEqual([false, false]);
  });
});

describe("other kinds", () => {
  it.each<[FieldKind, string, string, boolean]>([
    ["text", "a", "A", false],
    ["token", "Timer", "timer", true],
    ["enum", "delivered", "DELIVERED", true],
    ["number", "007", "7", true],
    ["number", "*", "*", true],
    ["number", "", "0", false],
    ["number", "9007199254740993", "9007199254740992", false],
    ["status-id", "1", "0", false],
    ["host-port", "[2001:DB8:0::1]:5060", "[2001:db8::1]:5060", true],
    ["host-port", "2001:DB8:0::1", "[2001:db8::1]", true],
    ["host-port", "example.org", "example.org:5060", false],
    ["time", "2023-11-14T22:13:20Z", "2023-11-14T23:13:20.000+01:00", true],
  ])("%s: %s and %s give %s", (kind, a, b, same) => {
    expect(sameValue(kind, a, b)).toBe(same);
  });

  it.each<[FieldKind, string, boolean]>([
    ["uri", "sip:+1;phone-context=x@example.org;user=phone", true],
    ["uri", "dora@example.org", false],
    ["uri", "sip:dora@", false],
    ["uri", "sip:dora@2001:db8::1", false],
    ["uri", "sip:dora@example.org:99999", false],
    ["uri", "msrp://example.org/s", false],
    ["uri", "urn:uuid:1234", false],
    ["number", "*", false],
    ["enum", "reserved (0x07)", false],
    ["time", "yesterday", false],
  ])("%s: the validity of %s is %s", (kind, value, valid) => {
    expect(isValid(kind, value)).toBe(valid);
  });
});

it("is symmetric on any two URIs", () => {
  const piece = fc.constantFrom("a", "A", "@", ":", "1", ";", "user=", "%41", "%", "?", "/", "[::1]", ";tcp");
  const uri = fc
    .tuple(fc.constantFrom("sip:", "msrp://", "http://", "tel:"), fc.array(piece, { maxLength: 4 }))
    .map(([scheme, pieces]) => scheme + pieces.join(""));
  fc.assert(
    fc.property(uri, uri, (a, b) => sameValue("uri", a, b) === sameValue("uri", b, a)),
    { seed: 1, numRuns: 2000 },
  );
});
