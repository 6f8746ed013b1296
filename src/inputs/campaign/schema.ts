/** The campaign file's shape. Every scalar arrives as the text that was typed. */
import * as z from "zod";

export const CAMPAIGN_FORMAT = "mcverdict-campaign/1";

/** An editor reads `1.0` as a number, so the published schema allows one wherever we read text. */
const text = z.string().meta({ type: ["string", "number"] });
const said = (description: string): z.ZodOptional<typeof text> => text.optional().describe(description);

const date = z.iso.date({
  error: ({ input }) =>
    input === undefined ? "missing" : "expected a date as YYYY-MM-DD; other orders can be read in two ways",
});
const yesOrNo = z
  .string()
  .regex(/^(?:true|yes|on|false|no|off)$/i, "expected true or false")
  .meta({ type: ["boolean", "string"], pattern: undefined });
const runNumber = z
  .string()
  .regex(/^[1-9]\d{0,8}$/, "expected a number from 1")
  .meta({ type: ["integer", "string"] });
const oneOrMore = z.union([text, z.array(text)]);

export const particularsSchema = z.strictObject({
  report: z
    .strictObject({
      id: said("Identifies the report on every page"),
      title: said("Replaces the usual title"),
    })
    .optional(),
  laboratory: z
    .strictObject({
      name: said("The test laboratory"),
      address: said("Its address"),
      location: said("Where the tests were performed"),
      accreditation: said("Its accreditation, if it has one"),
    })
    .optional(),
  customer: z
    .strictObject({ name: said("The customer"), contact: said("An address or other contact") })
    .optional(),
  device: z
    .strictObject({
      maker: said("The maker of the device under test"),
      model: said("Its model"),
      hardware: said("Its hardware version"),
      software: said("Its software version"),
      serial: said("Its serial number or IMEI"),
      description: said("What it is"),
      condition: said("Its condition on receipt"),
    })
    .optional(),
  simulator: z
    .strictObject({
      maker: said("The maker of the system simulator"),
      model: said("Its model"),
      software: said("Its software version"),
      serial: said("Its serial number"),
    })
    .optional(),
  dates: z
    .strictObject({
      received: date.optional().describe("When the device was received"),
      from: date.optional().describe("The first day of testing"),
      to: date.optional().describe("The last day of testing"),
    })
    .optional(),
  "authorised-by": z
    .strictObject({ name: said("Who authorises the report"), role: said("Their function") })
    .optional(),
  statements: z
    .strictObject({
      deviations: said(
        'Additions to, deviations from or exclusions from the method; "none" if there are none',
      ),
      sampling: said("How the device was chosen, where that matters"),
      external: said("Results that came from external providers"),
      "customer-data": said("Information that the customer supplied"),
      remarks: said("Anything else"),
    })
    .optional(),
});

const files = (description: string): z.ZodOptional<typeof oneOrMore> =>
  oneOrMore.optional().describe(description);

const inputs = {
  pixit: files("The PIXIT file. Of several, the first that has a value gives it"),
  observations: files("The operator's observations"),
  keys: files("MC, ESP and TLS keys. Enclosed only with --include-secrets"),
  keylog: files("TLS secrets. Enclosed only with --include-secrets"),
  discover: said("Also takes the inputs from the files around each capture, up to this folder"),
  ue: said("The UE's IP address, where the traffic leaves it in doubt"),
};

const captureEntry = z.strictObject({
  files: oneOrMore.describe("Files, folders or globs, from the campaign file's folder"),
  merge: yesOrNo.optional().describe("Reads the files as one recording"),
  test: said("Judges the captures as --test does"),
  ...inputs,
});

const runChoice = {
  test: text.describe("The test case"),
  capture: said("The capture's file name, or the end of its path"),
  run: runNumber.optional().describe("1 for a capture's first run of that test case"),
};

const decision = {
  by: text.describe("Who decided it"),
  date: date.describe("When"),
  reason: text.describe("Why"),
};

const waiver = z.strictObject({
  ...runChoice,
  step: text.describe("The finding's step"),
  finding: text.describe("The finding's path or, where it has none, its code"),
  accepts: said("The one actual value that it accepts; without it, any"),
  ...decision,
  expires: date.optional().describe("The last day on which it holds"),
});

/** Without a test case it names every run of a capture, or a capture that gave none. */
const setAside = { ...runChoice, test: runChoice.test.optional(), ...decision };

export const campaignSchema = z
  .strictObject({
    format: z.literal(CAMPAIGN_FORMAT).optional(),
    ...particularsSchema.shape,
    tests: oneOrMore.optional().describe("The selected test cases"),
    inputs: z
      .strictObject({ ...inputs, rules: said("A folder of the laboratory's own rules") })
      .optional()
      .describe("The inputs of every capture that does not name its own"),
    captures: z.union([text, z.array(z.union([text, captureEntry]))]).describe("What was recorded"),
    "simulator-verdicts": z
      .array(z.strictObject({ ...runChoice, verdict: z.enum(["pass", "fail", "inconclusive"]) }))
      .optional()
      .describe("The simulator's own verdicts, one for each run"),
    voided: z
      .array(z.strictObject(setAside))
      .optional()
      .describe("Attempts that do not count, since the test was not performed properly"),
    superseded: z
      .array(
        z.strictObject({
          ...setAside,
          replacement: said("The capture of the later attempt; without it, the next attempt"),
        }),
      )
      .optional()
      .describe("Attempts in whose place a later one counts"),
    waivers: z
      .array(waiver)
      .optional()
      .describe("Shown beside the computed verdict, which they never change"),
  })
  .meta({ title: "mcverdict campaign" });

export type Particulars = z.infer<typeof particularsSchema>;
export type TypedCampaign = z.infer<typeof campaignSchema>;
export type TypedCapture = z.infer<typeof captureEntry>;

/** What schemas/campaign.schema.json holds. */
export function campaignJsonSchema(): unknown {
  return z.toJSONSchema(campaignSchema);
}
