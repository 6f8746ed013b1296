import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, it } from "vitest";
import { parse } from "yaml";
import * as z from "zod";
import { packagePath } from "../../common/package-root.js";
import { findRuleFiles } from "./files.js";
import { BASES, KEYWORDS } from "../model.js";
import { ROLES } from "../path.js";
import { RULES_FORMAT, ruleFileSchema } from "./schema.js";

const jsonSchema = {
  title: "mcverdict rule file",
  ...z.toJSONSchema(ruleFileSchema, { io: "input", target: "draft-7", reused: "ref" }),
};
const validate = new Ajv({ allowUnionTypes: true }).compile(jsonSchema);

it("is what schemas/rules.schema.json holds (vitest --update writes it)", async () => {
  await expect(`${JSON.stringify(jsonSchema, null, 2)}\n`).toMatchFileSnapshot(
    packagePath("schemas", "rules.schema.json"),
  );
});

it.each(findRuleFiles())("lets an editor accept $path", ({ location }) => {
  validate(parse(readFileSync(location, "utf8")));
  expect(validate.errors).toBeNull();
});

it.each([
  "steps: [{optional: [{id: 1, mesage: x}]}]",
  "tables: {t: {name: t, rows: {a: {rows: {b: {basis: guess}}}}}}",
])("lets an editor refuse %s", (text) => {
  expect(validate({ format: RULES_FORMAT, ...parse(text) })).toBe(false);
});

it("has each of its keys, keywords, roles and bases in the manual", () => {
  const keys = new Set<string>();
  JSON.stringify(jsonSchema, (key, value: object) => {
    if (key === "properties") for (const name of Object.keys(value)) keys.add(name);
    return value;
  });
  const page = ["reference/rules.md", "reference/steps.md", "reference/rule-keys.md"]
    .map((name) => readFileSync(packagePath("docs", name), "utf8"))
    .join();
  expect(keys).toContain("if-captured");
  expect(
    [...keys, ...KEYWORDS, ...ROLES, ...BASES].filter((word) => !new RegExp(`[\`{ ]${word}[\`:]`).test(page)),
  ).toEqual([]);
});
