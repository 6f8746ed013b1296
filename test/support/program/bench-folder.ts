/** Folders of captures and input files, as a day on the bench leaves them. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { sample } from "../judging/samples.js";
import { scratchFolder } from "../typed-files.js";

export function sampleFile(name: string): Buffer {
  return readFileSync(sample(name));
}

/** The same frames in other bytes: nothing reads a pcap file's time zone. */
export function retake(name: string, take: number): Buffer {
  return sampleFile(name).fill(take, 8, 9);
}

export function benchFolder(files: Record<string, string | Buffer>, folder = scratchFolder()): string {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const LAB_FILES = {
  "pixit.yaml": sampleFile("pixit.yaml"),
  "observations.yaml": sampleFile("observations.yaml"),
  "keys.yaml": sampleFile("keys.yaml"),
};

export const OBSERVED_FAIL = "observations:\n  - {test: 6.1.11, step: 10, verdict: fail}\n";
