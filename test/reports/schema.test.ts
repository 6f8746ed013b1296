import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../src/common/package-root.js";
import { check, type Report } from "../../src/index.js";
import { renderJson } from "../../src/report/formats.js";
import { saveCapture } from "../support/network/capture-files.js";
import { sample, SAMPLE_CAPTURES, SAMPLE_INPUTS } from "../support/judging/samples.js";

const SCHEMA_FILE = packagePath("schemas", "report.schema.json");
type Schema = Record<string, unknown>;

/** What a TypeScript type cannot say, by the name of the property. */
const FORMS: Record<string, Schema> = {
  sha256: { pattern: "^[0-9a-f]{64}$" },
  evidenceFrames: { pattern: "^(\\d+(-\\d+)?(,\\d+(-\\d+)?)*)?$" },
};

/** The schema that the type `Report` implies, with its comments as descriptions. */
function schemaOfModel(): Schema {
  const file = packagePath("src", "result", "report.ts");
  const program = ts.createProgram([file], { strict: true, module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const definitions: Record<string, Schema> = {};

  const described = (symbol: ts.Symbol, schema: Schema): Schema => {
    const description = ts.displayPartsToString(symbol.getDocumentationComment(checker));
    return description === "" ? schema : { description, ...schema };
  };

  function objectSchema(type: ts.Type): Schema {
    const values = type.getStringIndexType();
    if (values) return { type: "object", additionalProperties: schemaOf(values, "") };
    const properties = type.getProperties();
    const schemas = properties.map((property) => {
      const schema = schemaOf(checker.getTypeOfSymbol(property).getNonNullableType(), property.name);
      return [property.name, described(property, schema)];
    });
    return {
      type: "object",
      properties: Object.fromEntries(schemas),
      required: properties.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional)).map(({ name }) => name),
      additionalProperties: false,
    };
  }

  function schemaOf(type: ts.Type, property: string): Schema {
    if (type.flags & ts.TypeFlags.Boolean) return { type: "boolean" };
    if (type.flags & ts.TypeFlags.BooleanLiteral) return { const: checker.typeToString(type) === "true" };
    if (type.flags & ts.TypeFlags.String) return { type: "string", ...FORMS[property] };
    if (type.flags & ts.TypeFlags.Number) return { type: property.endsWith("Ms") ? "number" : "integer" };
    const members = type.isUnion() ? type.types : [type];
    if (members.every((member) => member.isStringLiteral()))
      return { enum: members.map(({ value }) => value).sort() };
    if (checker.isArrayType(type)) {
      return {
        type: "array",
        items: schemaOf(checker.getTypeArguments(type as ts.TypeReference)[0], property),
      };
    }
    if (!(type.flags & ts.TypeFlags.Object)) throw new Error(`no schema for ${checker.typeToString(type)}`);
    if (!type.isClassOrInterface()) return objectSchema(type as ts.Type);
    const { name } = type.symbol;
    if (!(name in definitions)) {
      // Claimed first, since a field's children are fields.
      definitions[name] = {};
      definitions[name] = described(type.symbol, objectSchema(type));
    }
    return { $ref: `#/$defs/${name}` };
  }

  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!);
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    title: "The JSON report of mcverdict",
    ...objectSchema(checker.getDeclaredTypeOfSymbol(exported.find(({ name }) => name === "Report")!)),
    $defs: definitions,
  };
}

const validate = new Ajv2020({ strict: true }).compile(JSON.parse(readFileSync(SCHEMA_FILE, "utf8")));

function errorsIn(report: unknown): string[] {
  validate(JSON.parse(renderJson(report)));
  return (validate.errors ?? []).map(({ instancePath, keyword }) => `${instancePath} ${keyword}`);
}

describe("the report's schema", () => {
  it("is what result/report.ts implies (vitest --update writes it again)", { tags: "slow" }, async () => {
    await expect(renderJson(schemaOfModel())).toMatchFileSnapshot(SCHEMA_FILE);
  });

  it("holds for a failed run with its decoded messages", async () => {
    expect(errorsIn(await check(sample("6.3.1-fail.pcap"), { ...SAMPLE_INPUTS, withFields: true }))).toEqual([]);
  });

  it.each([
    ["with their inputs", SAMPLE_INPUTS],
    ["with decoded messages", { ...SAMPLE_INPUTS, withFields: true }],
    ["without inputs", {}],
  ])("holds for all the samples, %s", { tags: "slow" }, async (_, options) => {
    expect(errorsIn(await check(SAMPLE_CAPTURES.map(sample), options))).toEqual([]);
  });

  it("holds for a capture with no trace of the named test", async () => {
    const report = await check(sample("6.3.1-pass.pcap"), { test: "6.1.12" });
    expect(report.runs[0].start).toBeUndefined();
    expect(errorsIn(report)).toEqual([]);
  });

  it("holds for a batch with an unreadable file", async () => {
    const report = await check([sample("6.3.1-pass.pcap"), saveCapture(Buffer.from("no capture"))]);
    expect(report.captures.filter(({ error }) => error)).toHaveLength(1);
    expect(errorsIn(report)).toEqual([]);
  });

  it.each([
    [{ surplus: 1 }, "/runs/0 additionalProperties"],
    [{ wireVerdict: undefined }, "/runs/0 required"],
    [{ verdict: "unobserved" }, "/runs/0/verdict enum"],
    [{ number: 1.5 }, "/runs/0/number type"],
  ])("refuses a run with %o", async (change, error) => {
    const report: Report = await check(sample("6.3.1-pass.pcap"));
    expect(errorsIn({ ...report, runs: [{ ...report.runs[0], ...change }] })).toEqual([error]);
  });
});
