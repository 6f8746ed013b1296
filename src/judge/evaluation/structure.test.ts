/** Rows about a message's structure: closed and ordered elements, repeated fields, denied feature tags. */
import { describe, expect, it } from "vitest";
import { lines, multipart, joinBytes, treeOf } from "../../../test/support/protocols/decoding.js";
import { parseYaml } from "../../common/yaml-file.js";
import { deriveTable } from "../../rules/tables/derive-table.js";
import { Library } from "../../rules/read/library.js";
import type { Row } from "../../rules/model.js";
import { formatPath } from "../../rules/path.js";
import { evaluateRow, passingOver, type EvaluationContext } from "./evaluate.js";
import { chooseAmongRepeated } from "./repeated-fields.js";

function table(...rows: string[]): Row[] {
  const head = ["format: mcverdict-rules/1", "tables:", " t:", "  name: t", "  rows:"];
  const library = new Library();
  library.add(parseYaml([...head, ...rows.map((row) => `   ${row}`)].join("\n"), "t.yaml"), true);
  const derived = deriveTable("t", [], library, library.files[0].site);
  if (library.log.problems.all.length > 0) throw new Error(JSON.stringify(library.log.problems.all));
  return derived.rows;
}

function broken(rows: readonly Row[], headers: string[], ...parts: [string, string][]): string[] {
  const type = parts.length > 0 ? ["Content-Type: multipart/mixed;boundary=b"] : [];
  const head = lines("MESSAGE sip:a@example.org SIP/2.0", ...headers, ...type, "");
  const tree = treeOf(joinBytes(head, parts.length > 0 ? multipart(...parts) : ""));
  const settings = { dispute: () => undefined };
  const context = { settings, messages: () => [{ tree }] } as unknown as EvaluationContext;
  const { passedOver } = chooseAmongRepeated(rows, context);
  return rows.flatMap((row) => {
    const outcome = evaluateRow(row, passingOver(passedOver.get(row), context));
    if (outcome?.state !== "broken") return [];
    return outcome.surplus?.map(({ name }) => `surplus ${name}`) ?? formatPath(row.path).split("/").at(-1)!;
  });
}

function info(params: string): [string, string] {
  const root = '<mcdatainfo xmlns="urn:3gpp:ns:mcdataInfo:1.0">';
  return [
    "Content-Type: application/vnd.3gpp.mcdata-info+xml",
    `${root}<mcdata-Params>${params}</mcdata-Params></mcdatainfo>`,
  ];
}

const TYPE = "<request-type>group-sds</request-type>";
const GROUP = "<mcdata-request-uri><mcdataURI>sip:g@example.org</mcdataURI></mcdata-request-uri>";

describe("the children of an element", () => {
  const rows = table(
    "body/mcdata-info/mcdata-Params:",
    "  - in-order: [request-type, mcdata-request-uri]",
    "  - closed: true",
    "    rows:",
    "      request-type: present",
    "      mcdata-request-uri: ignored",
    "      alert-ind: {is: present, if: {'self:header/Priority': present}}",
    "      originated-by: {is: present, when: EMPTY_SEND_REQ}",
    "      anyExt: {closed: true, optional: true}",
    "header/Accept-Contact[+g.3gpp.mcdata.sds]: {closed: true, optional: true, rows: {require: present}}",
  );

  it.each([
    ["those that rows mention", TYPE + GROUP + "<anyExt/>", []],
    ["one that no row mentions", `${TYPE}<gw-mcdata-usage/>`, ["surplus gw-mcdata-usage"]],
    ["one of another namespace", `${TYPE}<request-type xmlns="urn:x"/>`, ["surplus other:request-type"]],
    ["one whose row's if is not met", `${TYPE}<alert-ind/>`, ["surplus alert-ind"]],
    ["one whose row's condition is not set", `${TYPE}<originated-by/>`, ["surplus originated-by"]],
    ["one inside an empty closed element", `${TYPE}<anyExt><x/></anyExt>`, ["surplus x"]],
    ["another order", GROUP + TYPE, ["mcdata-Params"]],
  ])("%s", (_, params, expected) => {
    expect(broken(rows, [], info(params))).toEqual(expected);
  });

  it("one whose row's if is met", () => {
    expect(broken(rows, ["Priority: urgent"], info(`${TYPE}<alert-ind/>`))).toEqual([]);
  });

  it("a header's parameters, of which the filter mentions one", () => {
    const header = "Accept-Contact: *;+g.3gpp.mcdata.sds;require";
    expect(broken(rows, [header], info(TYPE))).toEqual([]);
    expect(broken(rows, [`${header};audio`], info(TYPE))).toEqual(["surplus audio"]);
  });
});

describe("several fields where a table has one", () => {
  const contact = table(
    "header/Contact: [{rows: {+g.3gpp.mcdata.sds: present, text: present}}]",
    "header/Accept-Contact[audio]: {optional: true, rows: {require: present, explicit: present}}",
    "header/Accept-Contact/video: {is: present, if: {header/Accept-Contact/data: present}}",
  );
  const right = "Contact: <sip:a@h>;+g.3gpp.mcdata.sds;text";

  it.each([
    ["two Contacts are not pooled", ["Contact: <sip:a@h>;+g.3gpp.mcdata.sds, <sip:b@h>;text"], ["text"]],
    ["the Contact that fits is judged", ["Contact: <sip:b@h>", right], []],
    ["nor are like Accept-Contact values", [right, "a: *;audio;require, *;audio;explicit"], ["explicit"]],
    ["a row without a filter sees every Accept-Contact", [right, "a: *;data, *;video"], []],
    ["a feature tag that is FALSE is absent", [`${right}="FALSE"`], ["text"]],
    ["one that is TRUE is present", [`${right}="TRUE"`], []],
    ["a filter does not see a FALSE tag", [right, 'a: *;audio="false"'], []],
  ])("%s", (_, headers, expected) => {
    expect(broken(contact, headers)).toEqual(expected);
  });

  const bodies = table(
    "body/mcdata-info/mcdata-Params: {rows: {request-type: present, mcdata-request-uri: present}}",
    "body/sdp: [{count: 1}, {rows: {'media[=message]': {rows: {setup: actpass, direction: sendrecv}}}}]",
  );
  const sdp = (...sections: string[][]): [string, string] => [
    "Content-Type: application/sdp",
    lines("v=0", ...sections.flatMap((section) => ["m=message 9 TCP/MSRP *", ...section])),
  ];
  const whole = ["a=setup:actpass", "a=sendrecv"];

  it("two parts of one type are not pooled", () => {
    expect(broken(bodies, [], sdp(whole), info(TYPE), info(GROUP))).toEqual(["mcdata-request-uri"]);
  });

  it("two media sections are not pooled", () => {
    expect(broken(bodies, [], sdp([whole[0]], [whole[1]]), info(TYPE + GROUP))).toEqual(["direction"]);
  });

  it("the best section of the best part is judged, and count still sees all parts", () => {
    expect(broken(bodies, [], sdp([]), sdp([], whole), info(TYPE + GROUP))).toEqual(["sdp"]);
  });
});
