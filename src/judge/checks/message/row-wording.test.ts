import { expect, it } from "vitest";
import { parseYaml } from "../../../common/yaml-file.js";
import type { Field } from "../../../protocols/field.js";
import { deriveTable } from "../../../rules/tables/derive-table.js";
import { Library } from "../../../rules/read/library.js";
import { wordBrokenRow } from "./row-wording.js";

const PARAMS = "body/mcdata-info/mcdata-Params";

/** Without values, the path's last segment is what is missing. */
function worded(text: string, ...values: string[]) {
  const library = new Library();
  const file = `{format: mcverdict-rules/1, parameters: {px_G: {text: g}}, tables: {t: {name: t, rows: {${text}}}}}`;
  library.add(parseYaml(file, "t"), true);
  const [row] = deriveTable("t", [], library, library.files[0].site).rows;
  const fields = values.map((value): Field => ({ name: value, kind: "text", value, children: [] }));
  return wordBrokenRow({
    row,
    found: { fields, depth: row.path.segments.length - (values.length === 0 ? 1 : 0) },
    surplus: row.check.kind === "closed" ? fields : undefined,
    isRequest: true,
    parameters: [{ name: "px_G", names: "group" }],
  });
}

it.each([
  [`${PARAMS}/mcdata-request-uri: px_G`, ["sip:b"], "The request names another group"],
  ["header/To: px_G", ["sip:b"], "The To header names another group"],
  [`${PARAMS}/request-type: a`, ["b"], "The request type in the MCData-Info is b, not a"],
  [`${PARAMS}/request-type: a`, ["b".repeat(99)], "The request type in the MCData-Info is not a"],
  [
    `${PARAMS}: {closed: true}`,
    ["alert-ind"],
    "The MCData-Info holds alert-ind, which the table does not allow",
  ],
  [`${PARAMS}/mcdata-client-id: protected`, ["x"], "The client ID in the MCData-Info is sent in clear"],
  ["header/Route: present", [], "The request has no Route header"],
  [
    "header/Contact/+g.3gpp.mcdata.sds: present",
    [],
    "The Contact header has no feature tag +g.3gpp.mcdata.sds",
  ],
  ["body/sdp/media/setup: actpass", [], "The SDP has no a=setup line"],
  ["body/signalling/application-id: absent", ["1"], "The signalling part must have no Application ID"],
  ["header/Contact: {is: absent, basis: should}", ["x"], "The request should have no Contact header"],
  ["header/Supported: {includes: timer}", ["path"], "The Supported header lacks timer"],
  ["header/Contact: {count: 1}", ["a", "b"], "The Contact header comes twice, not once"],
  ["'header/Via[1]/branch': fresh", ["x"], "The branch in the first Via header was used before"],
  ["header/Call-ID: {same-as: invite}", ["x"], "The Call-ID header does not match that of the INVITE"],
  [
    "request-uri: {same-as: 'step 3:header/Contact'}",
    ["x"],
    "The Request-URI does not match the Contact header of step 3",
  ],
  ["method: {is: A, finding: The UE does something else}", ["B"], "The UE does something else"],
])("words %s", (row, values, message) => {
  expect(worded(row, ...values).message).toBe(message);
});

it("gives an id that tells two rows of a field apart, and that neither wording nor the wrong value changes", () => {
  const id = "wrong-value:header/Accept:includes=a";
  expect(worded("header/Accept: {includes: a}", "x").id).toBe(id);
  expect(worded("header/Accept: {includes: a, finding: Other words}", "y").id).toBe(id);
  expect(worded("header/Accept: {includes: b}", "x").id).not.toBe(id);
});
