/** The verdicts of each capture, and the observations, to one report. */
import { createHash } from "node:crypto";
import { unique } from "../common/grouping.js";
import { packageVersion } from "../common/package-root.js";
import type { CaptureVerdicts } from "../judge/judge-capture.js";
import type { Settings } from "../judge/settings.js";
import { withFindingIds } from "../judge/verdict/finding-ids.js";
import { applyObservations } from "../judge/verdict/observations.js";
import {
  REPORT_FORMAT,
  type InputDigest,
  type PixitValues,
  type Report,
  type Run,
  type UsedInput,
  type Verdict,
  type WaivedVerdicts,
} from "../result/report.js";
import { worstVerdict } from "../judge/verdict/roll-up.js";
import { applyWaivers } from "../judge/verdict/waivers.js";
import type { RuleSet } from "../rules/model.js";
import { digestFile } from "./digest-file.js";
import type { Setup } from "./setup.js";

/** The digest of a listing in the form of sha256sum, with each path under its origin. */
function digestRules({ files }: RuleSet): string {
  const listing = files.map(({ sha256, origin, path }) => `${sha256}  ${origin}/${path}\n`).join("");
  return createHash("sha256").update(listing).digest("hex");
}

function citedErrata(runs: readonly Run[], { errata }: RuleSet): Report["errata"] {
  const cited = new Set(
    runs.flatMap(({ steps }) => steps.flatMap(({ findings }) => findings.map(({ erratum }) => erratum))),
  );
  return Object.entries(errata).flatMap(([id, text]) => (cited.has(id) ? [{ id, text }] : []));
}

function pixitValues({ pixit, timerSettings }: Settings): PixitValues {
  return { pixit: Object.fromEntries(pixit.values), draft: pixit.draft, timers: timerSettings };
}

function digestOfFirst([path]: readonly string[]): InputDigest | undefined {
  const sha256 = path === undefined ? undefined : digestFile(path);
  return path === undefined || sha256 === undefined ? undefined : { path, sha256 };
}

/** Nothing where `pixitFile` and `observationsFile` say it all. */
function inputList({ inputs, usedInputs }: Setup): readonly UsedInput[] | undefined {
  const kinds = ["pixit", "observations"] as const;
  if (usedInputs ?? kinds.every((kind) => inputs[kind].length <= 1)) return usedInputs;
  return kinds.flatMap((kind) => inputs[kind].map((path) => ({ kind, path, sha256: digestFile(path) })));
}

export function assembleReport(setup: Setup, captures: readonly CaptureVerdicts[]): Report {
  const { inputs, settings } = setup;
  const { rules } = settings;
  const observed = applyObservations(
    captures.flatMap((capture) => capture.runs),
    setup.observations,
  );
  const waived = setup.waivers && applyWaivers(observed.runs, setup.waivers.entries, setup.waivers.today);
  const { runs } = waived ?? observed;
  const warnings = [...observed.warnings, ...(waived?.warnings ?? [])];
  // A capture that shows nothing must not hide behind the others of its batch.
  const empty: Verdict[] = captures.some((capture) => capture.runs.length === 0) ? ["inconclusive"] : [];
  const worstOf = (all: readonly WaivedVerdicts[]): WaivedVerdicts => ({
    verdict: worstVerdict([...empty, ...all.map(({ verdict }) => verdict)]),
    wireVerdict: worstVerdict([...empty, ...all.map(({ wireVerdict }) => wireVerdict)]),
  });
  return {
    format: REPORT_FORMAT,
    ...worstOf(runs),
    waived: runs.some((run) => run.waived) ? worstOf(runs.map((run) => run.waived ?? run)) : undefined,
    waivers: waived?.waivers,
    tool: { name: "mcverdict", version: packageVersion() },
    runs: runs.map(withFindingIds),
    otherTraffic: captures.flatMap((capture) => capture.otherTraffic),
    captures: captures.map(({ capture }) => {
      const own = setup.settingsByCapture?.get(capture.name);
      return own ? { ...capture, parameters: pixitValues(own) } : capture;
    }),
    parameters: {
      test: setup.test?.id,
      ue: setup.ue,
      ...pixitValues(settings),
      pixitFile: digestOfFirst(inputs.pixit),
      observationsFile: digestOfFirst(inputs.observations),
      keys: inputs.keys.length > 0,
      keylog: inputs.keylog.length > 0,
      inputs: inputList(setup),
    },
    rules: { sha256: digestRules(rules), files: rules.files, changes: rules.changes },
    errata: citedErrata(runs, rules),
    warnings: unique([...setup.warnings, ...captures.flatMap((capture) => capture.warnings), ...warnings]),
  };
}
