import { expect, it } from "vitest";
import { treeOf } from "../../../test/support/protocols/decoding.js";
import { SAMPLE_MESSAGES } from "../../../test/support/protocols/sample-messages.js";
import { entryAt, unknownSegment, wellKnownNames } from "./field-paths.js";
import { walkFields } from "../field.js";
import { LAYOUTS, OPTIONAL_ELEMENTS } from "../mcdata/layouts.js";
import { MCDATA_INFO } from "../xml/vocabularies.js";

const ELEMENTS = [...OPTIONAL_ELEMENTS.values(), ...[...LAYOUTS.values()].flatMap(({ fixed = [] }) => fixed)];

it("holds every decoded field, with its kind", () => {
  for (const { field, path } of SAMPLE_MESSAGES.flatMap((bytes) => [...walkFields(treeOf(bytes))])) {
    const entry = entryAt(path.split("/"));
    expect(unknownSegment(path.split("/")), path).toBeUndefined();
    if (entry && !entry.path.includes("*")) expect(field.kind, path).toBe(entry.kind);
  }
});

it("holds every MCData element and parameter, with its kind", () => {
  for (const { name, coding } of ELEMENTS)
    expect(entryAt(["body", "signalling", name])?.kind, name).toBe(coding.kind);
  for (const [name, { kind }] of MCDATA_INFO.elements) {
    const path = new Set(["body", "mcdata-info", "mcdata-Params", name]);
    expect(entryAt([...path])?.kind, name).toBe(kind);
  }
});

it.each([
  "header/X-Anything",
  "HEADER/via/anything",
  "body/sdp/media/anything",
  "body/octet-stream/header/content-length",
  "body/json/a/b/c",
  "body/mcdata-info/mcdata-Params/mcdata-request-uri/@type",
])("allows %s", (path) => {
  expect(unknownSegment(path.split("/"))).toBeUndefined();
});

it.each([
  ["headers/Via", 0, "header"],
  ["header/CSeq/numbr", 2, "number"],
  ["body/signaling/message-id", 1, "signalling"],
  ["body/mcdata-info/mcdata-params", 2, "mcdata-Params"],
])("stops %s at segment %i, and offers %s", (path, index, name) => {
  expect(unknownSegment(path.split("/"))).toEqual({ index, known: expect.arrayContaining([name]) });
});

it("names the well-known members of an open set", () => {
  expect(wellKnownNames(["header", "Accept-Contact"])).toContain("explicit");
  expect(wellKnownNames(["body", "sdp", "media"])).toContain("accept-types");
});
