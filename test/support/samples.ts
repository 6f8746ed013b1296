import { readdirSync } from "node:fs";
import { packagePath } from "../../src/common/package-root.js";

export function sample(name: string): string {
  return packagePath("samples", name);
}

export const SAMPLE_CAPTURES = readdirSync(sample(".")).filter((name) => /\.pcap(ng)?$/.test(name));
export const PASSING_SAMPLES = SAMPLE_CAPTURES.filter((name) => name.includes("-pass"));

/** With these, every passing sample passes. */
export const SAMPLE_INPUTS = {
  pixit: sample("pixit.yaml"),
  observations: sample("observations.yaml"),
  keys: sample("keys.yaml"),
  keylog: sample("tls.keylog"),
};

export const SAMPLE_FLAGS = Object.entries(SAMPLE_INPUTS).flatMap(([flag, path]) => [`--${flag}`, path]);
