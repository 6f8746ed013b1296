import { expect, it } from "vitest";
import { deserialiseRules, serialiseRules } from "./compiled-file.js";
import { loadRules } from "./load.js";

it("gives back the rules that were stored", async () => {
  const rules = await loadRules();
  expect(JSON.stringify(deserialiseRules(serialiseRules(rules)))).toBe(JSON.stringify(rules));
});
