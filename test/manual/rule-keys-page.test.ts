/** Writes docs/reference/rule-keys.md from the schema of rule files. After changing that, run this file with --update. */
import { expect, it } from "vitest";
import * as z from "zod";
import { packagePath } from "../../src/common/package-root.js";
import { MAPPINGS } from "../../src/rules/read/schema.js";
import { ROLES } from "../../src/rules/path.js";
import { describeMessage } from "../../src/rules/describe.js";

const OPENING = `# Keys of a rule file

<!-- test/manual/rule-keys-page.test.ts writes this page from the schema of rule files. -->

[Rule files](rules.md) and [Steps](steps.md) explain how these keys work together. A key in bold is required.`;

const MESSAGES = `## Messages that a path can name

The peer is the side that did not send this message. \`step 2\` names a step's message, and \`step 7a1 or 7b3\` the latest of several.

| Name | It is |
|---|---|
${ROLES.map((role) => `| \`${role}\` | ${describeMessage(role).replace(/^t/, "T")} |`).join("\n")}`;

function choicesOf(schema: z.ZodType): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodArray)
    return choicesOf(schema.unwrap() as z.ZodType);
  return schema instanceof z.ZodEnum ? schema.options.map((option) => `\`${option}\``) : [];
}

function rowOf([key, schema]: [string, z.ZodType]): string {
  const name = schema instanceof z.ZodOptional ? `\`${key}\`` : `**\`${key}\`**`;
  const choices = choicesOf(schema).join(", ");
  return `| ${name} | ${schema.description}${choices && `. One of ${choices}`} |`;
}

it("every key is described", () => {
  const keys = Object.values(MAPPINGS).flatMap(({ shape }) => Object.entries<z.ZodType>(shape));
  expect(keys.filter(([, { description }]) => !description).map(([key]) => key)).toEqual([]);
});

it("docs/reference/rule-keys.md is what the schema says", async () => {
  const sections = Object.entries(MAPPINGS).map(
    ([title, { shape }]) =>
      `## ${title}\n\n| Key | Meaning |\n|---|---|\n${Object.entries<z.ZodType>(shape).map(rowOf).join("\n")}`,
  );
  await expect(`${[OPENING, ...sections, MESSAGES].join("\n\n")}\n`).toMatchFileSnapshot(
    packagePath("docs", "reference", "rule-keys.md"),
  );
});
