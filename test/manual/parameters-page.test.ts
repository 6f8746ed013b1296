/** Writes docs/reference/parameters.md from the shipped rules. After changing a parameter, run this file with --update. */
import { expect, it } from "vitest";
import { formatDuration } from "../../src/common/duration.js";
import { packagePath } from "../../src/common/package-root.js";
import { loadRules } from "../../src/rules/load.js";
import type { Parameter, TimerDefinition } from "../../src/rules/model.js";

function parameterRow({ name, aliases, description, statedAt, optional, labOnly }: Parameter): string {
  const names = [name, ...aliases].map((one) => `\`${one}\``).join(", ");
  const without = optional ? "pass" : labOnly ? "pass with a note" : "are unchecked";
  return `| ${names} | ${description} | ${statedAt?.length ? "yes" : ""} | ${without} |`;
}

function timerRow(timer: TimerDefinition): string {
  const value = timer.ms === undefined ? `${timer.percent}%` : formatDuration(timer.ms);
  return `| \`${timer.name}\` | ${value} | ${timer.description} | ${timer.source ?? "This tool"} |`;
}

it("docs/reference/parameters.md lists what the rules declare", async () => {
  const { parameters, timers } = await loadRules();
  const page = `# Parameters and timers

<!-- test/manual/parameters-page.test.ts writes this page from the shipped rules. -->

A [PIXIT file](inputs.md#pixit) can set each of these.

| Parameter | Meaning | A sign-in states it | Without it, its rows |
|---|---|---|---|
${parameters
  .toSorted((a, b) => a.name.localeCompare(b.name, "en"))
  .map(parameterRow)
  .join("\n")}

## Timers

| Timer | Default | Meaning | Source of the default |
|---|---|---|---|
${timers.map(timerRow).join("\n")}
`;
  await expect(page).toMatchFileSnapshot(packagePath("docs", "reference", "parameters.md"));
});
