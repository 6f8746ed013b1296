/** An extract before it is judged: its capture, the inputs that go with it, and what its listing says. */
import { stringify } from "yaml";
import { formatDuration } from "../common/duration.js";
import type { Recording } from "../flows/recording.js";
import type { Pixit } from "../inputs/inputs.js";
import type { Setup } from "../pipeline/setup.js";
import type { Run } from "../result/report.js";

/** `--discover` finds the inputs by these names. */
export const FILES = {
  capture: "capture.pcapng",
  pixit: "pixit.yaml",
  keys: "keys.yaml",
  keylog: "capture.keylog",
  observations: "observations.yaml",
  rules: "rules",
  listing: "README.txt",
} as const;

export interface Original {
  readonly run: Run;
  /** All the runs of its capture. */
  readonly runs: readonly Run[];
  readonly recording: Recording;
  readonly setup: Setup;
}

export type Contents = Readonly<Record<string, string | Buffer>>;

export interface Draft {
  /** By name. An empty one is not written. */
  readonly files: Contents;
  /** The UE's address in the extract. */
  readonly ue: string;
  /** Paragraphs of the listing, by their headings. */
  readonly listing: Readonly<Record<string, readonly string[]>>;
  /** Throws where the finished extract, whose capture reads as `recording`, must not be handed out. */
  readonly inspect?: (files: Contents, recording: Recording) => void;
}

export function yamlText(content: object): string {
  return stringify(content, { lineWidth: 0 });
}

/** One file, whatever files and formats the values came from. A secret stands as its digest. */
export function pixitText(
  { values, timersMs, draft }: Pixit,
  change = (value: string): string => value,
): string {
  if (values.size + timersMs.size === 0) return "";
  return yamlText({
    ...(draft && { draft }),
    ...Object.fromEntries(Array.from(values, ([name, value]) => [name, change(value)])),
    ...(timersMs.size > 0 && {
      timers: Object.fromEntries(Array.from(timersMs, ([name, ms]) => [name, formatDuration(ms)])),
    }),
  });
}
