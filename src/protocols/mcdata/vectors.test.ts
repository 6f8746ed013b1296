/** Agreement with other implementations. Their vectors lie outside the project. */
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { allFields, bodyOf, hex, problemsOf } from "../../../test/support/protocols/decoding.js";
import { packagePath } from "../../common/package-root.js";
import { childrenNamed, valueAt } from "../field.js";
import type { Field } from "../field.js";

interface Vector {
  id: string;
  contentType: string;
  hex?: string;
  text?: string;
  fields: Record<string, unknown>;
}

const FILE = packagePath("../shared/captures/stacks/mcdata-vectors.json");
const groups: Record<string, Vector[]> = existsSync(FILE) ? JSON.parse(readFileSync(FILE, "utf8")) : {};

/** Our names where the file has shorter ones. */
const THEIR_NAMES = new Map([
  ["FILE EXPIRED UNAVAILABLE TO DOWNLOAD", "EXPIRED"],
  ["FILE DELETED UNAVAILABLE TO DOWNLOAD", "DELETED"],
]);

/** That an FD payload is a FILEURL is a matter for the rules. */
const NOT_A_CODING_FAULT = "openmcx-refused-fd-not-fileurl";

const decode = (vector: Vector) => bodyOf(vector.text ?? hex(vector.hex ?? ""), vector.contentType);

function inTheirTerms(part: Field | undefined): Record<string, unknown> {
  const at = (name: string) => THEIR_NAMES.get(valueAt(part, name) ?? "") ?? valueAt(part, name);
  return {
    messageType: at("message-type"),
    dateTime: Date.parse(at("date-and-time") ?? "") / 1000,
    conversationId: at("conversation-id"),
    messageId: at("message-id"),
    inReplyTo: at("in-reply-to"),
    applicationId: Number(at("application-id")),
    dispositionRequest: at("disposition-request"),
    notificationType: at("notification-type"),
    mandatoryDownload: at("mandatory-download") !== undefined,
    sender: at("sender-id"),
    metadata: at("metadata"),
    terminationType: at("termination-type"),
    releaseType: at("release-type"),
    dataQuery: at("data-query"),
    extensionResponse: at("extension-response"),
    payloads: childrenNamed(part, "payload").map(({ children: [type, data] }) => ({
      contentType: type?.value,
      [data?.kind === "bytes" ? "hex" : "text"]: data?.value,
    })),
  };
}

describe.skipIf(!existsSync(FILE))("vectors of other implementations", () => {
  it("decodes each to the fields that its authors state", () => {
    expect(groups.vectors?.length).toBeGreaterThan(0);
    for (const vector of groups.vectors ?? []) {
      const body = decode(vector);
      expect(inTheirTerms(body.children.at(-1)), vector.id).toMatchObject(vector.fields);
      expect(problemsOf(body), vector.id).toEqual([]);
    }
  });

  it("reports or hides each that its authors refuse", () => {
    const unremarked = (vector: Vector) =>
      allFields(decode(vector)).every((field) => !field.problems && !field.hidden);
    expect(groups.refused?.filter(unremarked).map(({ id }) => id)).toEqual([NOT_A_CODING_FAULT]);
  });

  it("finds each nonconforming body malformed", () => {
    const passes = (vector: Vector) =>
      !problemsOf(decode(vector)).some((problem) => problem.startsWith("malformed"));
    expect(groups.nonconforming?.filter(passes)).toEqual([]);
  });
});
