import { readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { InputError } from "../../src/common/errors.js";
import { packagePath } from "../../src/common/package-root.js";
import { campaignJsonSchema } from "../../src/inputs/campaign/schema.js";
import { readCampaignText } from "../../src/inputs/campaign/text.js";
import { readCampaign } from "../../src/dossier/campaign/campaign.js";
import { writeCampaign } from "../support/program/dossiers.js";
import { sample } from "../support/judging/samples.js";
import { mistyped, refusal, SAVINGS, SEEDED, typedFile } from "../support/typed-files.js";

const SAMPLE = readFileSync(sample("campaign.yaml"), "utf8");
const read = (text: string | Buffer) => readCampaignText(typedFile("campaign.yaml", text)).typed;

describe("the campaign's JSON Schema", () => {
  it("is the one that the reader uses", async () => {
    await expect(`${JSON.stringify(campaignJsonSchema(), undefined, 2)}\n`).toMatchFileSnapshot(
      packagePath("schemas", "campaign.schema.json"),
    );
  });

  it("accepts the sample as an editor reads it, and refuses a misspelt key", () => {
    const ajv = new Ajv2020({ allowUnionTypes: true, validateFormats: false });
    const validate = ajv.compile(campaignJsonSchema() as object);
    expect(validate(parse(SAMPLE))).toBe(true);
    expect(validate(parse("captures: [{files: [a, b], merge: true}]"))).toBe(true);
    expect(validate(parse(SAMPLE.replace("serial:", "seriel:")))).toBe(false);
  });
});

describe("a campaign file", () => {
  it.each(Object.entries(SAVINGS))("is read the same from %s", (_, save) => {
    expect(read(save(SAMPLE))).toEqual(read(SAMPLE));
  });

  it("keeps versions as typed, takes other spellings of keys, and counts placeholders as missing", () => {
    const text =
      "Device: {Software: 1.10, serial: 007, model: TBD}\nauthorized_by: {name: QA}\ndates:\ncaptures: a";
    expect(read(text)).toEqual({
      device: { software: "1.10", serial: "007" },
      "authorised-by": { name: "QA" },
      captures: "a",
    });
  });

  it.each(["2026/3/1", "01.03.2026", "1 March 2026", "01-Mar-2026", "Mar 1, 2026"])(
    "reads the date %s",
    (date) => {
      expect(read(`captures: a\ndates:\n  to: ${date}`).dates).toEqual({ to: "2026-03-01" });
    },
  );

  it("joins the lines of an address, and keeps a name's quotes", () => {
    expect(
      read("captures: a\nlab:\n  name: “A” and “B”\n  address: |\n    Street\n    Town\n").laboratory,
    ).toEqual({
      name: "“A” and “B”",
      address: "Street, Town",
    });
  });

  it.each([
    ["", 'campaign.yaml: this is not a campaign file: expected at least "captures:"'],
    ["tests: 6.3.1", "campaign.yaml:1: captures: missing, or the wrong kind of value"],
    ["captures: a\ndevice:\n  seriel: 1", 'campaign.yaml:3: unknown key "seriel" (the nearest is serial)'],
    [
      "captures: a\ndevice:\nserial: 1",
      "campaign.yaml:3: serial does not belong here; check its indentation",
    ],
    ["captures: a\ncustomer: Radios", 'campaign.yaml:2: customer: expected lines of "name: value" below it'],
    ["captures: a\ndates:\n  from: 01/02/2026", "campaign.yaml:3: from: expected a date as YYYY-MM-DD"],
    ["captures: a\ndates:\n  from: 2026-02-30", "campaign.yaml:3: from: expected a date as YYYY-MM-DD"],
    [
      "format: mcverdict-campaign/2",
      'campaign.yaml:1: the format is "mcverdict-campaign/2"; this version reads',
    ],
    ["captures:\n  -\n  - files: a\n    merge: maybe", "campaign.yaml:4: merge: expected true or false"],
    [
      "captures: a\nwaivers:\n  - {test: x, step: 2, finding: f, by: b, date: 2026-01-01}",
      ":3: reason: missing",
    ],
  ])("is refused with its line: %j", (text, message) => {
    expect(refusal(() => read(text))).toContain(message);
  });

  it("is read or refused clearly, however it is mistyped", () => {
    fc.assert(
      fc.property(mistyped(SAMPLE), (text) => {
        expect(refusal(() => read(text)) ?? "campaign.yaml:").toMatch(/^campaign\.yaml:/);
      }),
      SEEDED,
    );
  });
});

describe("a campaign's captures", () => {
  const FILES = { "a/r10.pcap": "", "a/r2.pcap": "", "b/r[1].pcap": "", "b/notes.txt": "" };
  const recordings = async (campaign: object) => {
    const path = writeCampaign(campaign, FILES);
    const { captures } = await readCampaign(path);
    return captures.map(({ paths }) => paths.map((one) => relative(dirname(path), one)));
  };

  it("are found from its own folder: globs, folders, Windows paths and merged files", async () => {
    expect(await recordings({ captures: ["a/*.pcap", "b"] })).toEqual([
      ["a/r2.pcap"],
      ["a/r10.pcap"],
      ["b/r[1].pcap"],
    ]);
    expect(await recordings({ captures: ["b\\r[1].pcap", { files: "**/r[12]*", merge: true }] })).toEqual([
      ["b/r[1].pcap"],
      ["a/r2.pcap", "a/r10.pcap"],
    ]);
  });

  it("take the campaign's inputs unless they name their own", async () => {
    const path = writeCampaign(
      { inputs: { pixit: "p", keys: "k" }, captures: [{ files: "b", pixit: "q" }] },
      FILES,
    );
    expect((await readCampaign(path)).captures).toMatchObject([
      { inputs: { pixit: [join(dirname(path), "q")], keys: [join(dirname(path), "k")] } },
    ]);
  });

  it("may be named twice only for two test cases", async () => {
    const as = (test: string) => ({ files: "b", test });
    expect(await recordings({ captures: [as("6.3.1"), as("6.3.2")] })).toHaveLength(2);
    await expect(recordings({ captures: ["b", as("6.3.2")] })).rejects.toThrow(
      /is named at .*campaign.yaml:\d+ too/,
    );
  });

  it.each([
    [{ captures: ["a", "c/*.pcap"] }, /campaign.yaml:8: no file matches "c\/\*.pcap"/],
    [
      { captures: "a", dates: { from: "2026-02-02", to: "2026-02-01" } },
      /the tests end .* before they begin/,
    ],
  ])("are refused: %j", async (campaign, message) => {
    const attempt = recordings(campaign);
    await expect(attempt).rejects.toThrow(message);
    await expect(attempt).rejects.toBeInstanceOf(InputError);
  });
});
