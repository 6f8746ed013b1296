import { describe, expect, it } from "vitest";
import { loadRules } from "../../src/rules/load.js";
import { FAULTS } from "./faults.js";
import { auditFile, SCENES } from "./scenes.js";

describe("a conforming scene", () => {
  it.each(Object.entries(SCENES))("%s draws no finding, and leaves nothing unchecked", async (_, scene) => {
    const { findings, capture } = await auditFile(scene().save());
    expect(findings.map(({ rule, message, subject }) => `${rule} ${subject}: ${message}`)).toEqual([]);
    expect(capture.audited).toBe(scene().lines.length);
  });

  it.each(Object.entries(SCENES))(
    "%s draws no error when the capture loses, begins after or ends before any message",
    { tags: "slow" },
    async (_, make) => {
      for (const index of make().lines.keys()) {
        const [lost, late, early] = [make(), make(), make()];
        lost.lines[index].isLost = true;
        early.stopAt(early.lines[index]).tailSeconds = 0;
        // A script that begins later would open its connections anew, so the capture is cut instead.
        const skipped = early.frames().length;
        const whole = make().frames();
        late.frames = () => whole.slice(skipped);
        for (const [how, scene] of Object.entries({ lost, late, early })) {
          if (scene.frames().length === 0) continue;
          const errors = (await auditFile(scene.save())).findings.filter(
            ({ severity }) => severity === "error",
          );
          expect(
            errors.map(({ rule }) => rule),
            `${how} at ${lost.lines[index].label}`,
          ).toEqual([]);
        }
      }
    },
  );
});

describe("each core rule", () => {
  it("has a fault in this test", async () => {
    expect(Object.keys(FAULTS).sort()).toEqual((await loadRules()).core.map(({ id }) => id).sort());
  });

  it.each(Object.entries(FAULTS))("%s fires", async (id, [name, ...changes]) => {
    const scene = SCENES[name]();
    for (const change of changes) change(scene);
    const { findings } = await auditFile(scene.save());
    expect(findings.map(({ rule }) => rule)).toContain(id);
  });
});
