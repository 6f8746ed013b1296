import { packagePath } from "../../../src/common/package-root.js";
import { readExpectations } from "../../../src/dossier/selftest/sample-expectations.js";

export function sample(name: string): string {
  return packagePath("samples", name);
}

export const EXPECTED = readExpectations(sample("."));

/** The samples that SAMPLE_INPUTS serve. */
export const SAMPLE_CAPTURES = Object.keys(EXPECTED).filter(
  (name) => !EXPECTED[name].inputs && !EXPECTED[name].ue,
);
export const PASSING_SAMPLES = SAMPLE_CAPTURES.filter((name) => EXPECTED[name].verdict === "pass");

/** With these, every passing sample passes. */
export const SAMPLE_INPUTS = {
  pixit: sample("pixit.yaml"),
  observations: sample("observations.yaml"),
  keys: sample("keys.yaml"),
  keylog: sample("tls.keylog"),
};

export const SAMPLE_FLAGS = Object.entries(SAMPLE_INPUTS).flatMap(([flag, path]) => [`--${flag}`, path]);
