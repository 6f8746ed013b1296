import { expect, it } from "vitest";
import {
  bodyOf,
  lines,
  problemsOf,
  valuesAt,
  valuesBelow,
} from "../../../test/support/protocols/decoding.js";

const HEAD = ["v=0", "o=- 1 2 IN IP6 2001:db8::1", "s=-", "c=IN IP4 192.0.2.10", "t=0 0"];
const MEDIA = "m=message 2855 TCP/MSRP *";
const sdp = (...rest: string[]) => bodyOf(lines(...HEAD, ...rest), "application/sdp");

it("reads an MSRP offer", () => {
  const body = sdp(MEDIA, "a=path:msrp://192.0.2.10:9/s1;tcp", "a=accept-types: a/b c/d", "a=msrp-cema", "");
  expect(problemsOf(body)).toEqual([]);
  expect(valuesBelow(body, "sdp")).toMatchObject({
    "origin/sess-version": "2",
    "origin/address": "2001:db8::1",
    media: "message",
    "media/port": "2855",
    "media/protocol": "TCP/MSRP",
    "media/format": "*",
    "media/path/port": "9",
    "media/msrp-cema": "",
  });
  expect(valuesAt(body, "sdp/media/accept-types")).toEqual(["a/b", "c/d"]);
  expect(valuesAt(body, "sdp/media/direction")).toEqual([]);
});

it("lets a section inherit only what it lacks", () => {
  const body = sdp(
    "a=sendonly",
    "a=setup:active",
    MEDIA,
    MEDIA,
    "c=IN IP4 192.0.2.11",
    "a=recvonly",
    "a=inactive",
  );
  expect(valuesAt(body, "sdp/media/connection")).toEqual(["192.0.2.10", "192.0.2.11"]);
  expect(valuesAt(body, "sdp/media/direction")).toEqual(["sendonly", "recvonly", "inactive"]);
  expect(valuesAt(body, "sdp/media/setup")).toEqual(["active", "active"]);
});

it("does not take a=connection for c=", () => {
  expect(valuesAt(sdp(MEDIA, "a=connection:new"), "sdp/media/connection")).toEqual(["192.0.2.10"]);
});

it("hands a=key-mgmt to the MIKEY decoder", () => {
  expect(valuesAt(sdp(MEDIA, "a=key-mgmt:mikey ARo="), "sdp/media/key-mgmt/i-message")).toHaveLength(1);
});

it.each([
  ["sendrecv", /^malformed: Line 6/],
  ["m=message TCP/MSRP *", /^malformed: The m= line/],
  ["c=192.0.2.1", /^malformed: The c= line/],
  ["a=path:192.0.2.1", /^malformed: The a=path/],
  ["y=1", /^malformed: .*y=/],
])("reports %s once", (line, problem) => {
  expect(problemsOf(sdp(line, MEDIA))).toEqual([expect.stringMatching(problem)]);
});

it("hides a description whose sections would inherit too many values", () => {
  const body = bodyOf(
    `v=0\r\n${"a=sendrecv\r\n".repeat(400)}${"m=a 1 b c\r\n".repeat(400)}`,
    "application/sdp",
  );
  expect(body.children.find(({ name }) => name === "sdp")?.hidden).toContain("limit of 20000 values");
});
