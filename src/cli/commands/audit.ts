import type { Command } from "commander";
import type { AuditOptions } from "../../pipeline/audit.js";
import { filesOf, planBatch } from "../../pipeline/plan.js";
import { renderJson } from "../../report/json/render-json.js";
import type { Audit } from "../../result/audit.js";
import { destinationsOf, withOutputOptions, type OutputFlags } from "../destinations.js";
import { EXIT_CODES } from "../exit-codes.js";
import {
  examples,
  withDiscoverOption,
  withPixitOption,
  withRulesOption,
  withSecretOptions,
  withUeOption,
} from "../options.js";
import { complain, emit, refuseToOverwrite, wantsColour, warn } from "../output.js";
import { withProgress } from "../progress.js";
import { collect } from "../repeated-flags.js";

const FORMATS = ["text", "json", "junit", "html"] as const;

async function render(
  audit: Audit,
  format: (typeof FORMATS)[number],
  path: string | undefined,
): Promise<string> {
  switch (format) {
    case "text":
      return (await import("../../report/audit/audit-text.js")).renderAuditText(audit, {
        hasColour: wantsColour(path),
      });
    case "json":
      return renderJson(audit);
    case "junit":
      return (await import("../../report/audit/audit-junit.js")).renderAuditJunit(audit);
    case "html": {
      const { auditDocument } = await import("../../report/audit/audit-document.js");
      return (await import("../../report/html/render-html.js")).renderHtml(auditDocument(audit));
    }
  }
}

async function run(captures: string[], flags: AuditOptions & OutputFlags): Promise<void> {
  const destinations = destinationsOf(flags, FORMATS);
  const batch = await planBatch(captures, flags, flags.output);
  refuseToOverwrite(flags.output, [filesOf(batch)]);
  const { auditBatch } = await import("../../pipeline/audit.js");
  const { outcomeOf } = await import("../../report/audit/groups.js");
  const digest = destinations.some(({ format }) => format === "json" || format === "html");
  const audit = await withProgress("Auditing", (onProgress) => auditBatch(batch, { digest, onProgress }));
  warn(audit.warnings);
  for (const { format, path } of destinations) emit(await render(audit, format, path), path);
  const errors = audit.captures.flatMap(({ error }) => error ?? []);
  errors.forEach(complain);
  process.exitCode = errors.length > 0 ? EXIT_CODES.couldNotRun : EXIT_CODES[outcomeOf(audit)];
}

export function addAuditCommand(program: Command): void {
  const command = program
    .command("audit")
    .description("hold any MC traffic, of clients and servers, against the RFCs and the core specifications")
    .argument("<CAPTURE...>", "pcap or pcapng files (also packed), folders of them, or - for standard input");
  const inputs = [withPixitOption, withSecretOptions, withUeOption, withRulesOption, withDiscoverOption];
  withOutputOptions(
    inputs.reduce((all, add) => add(all), command),
    FORMATS,
  )
    .option(
      "--observations <FILE>",
      "taken as by check, so that one set of flags serves both; no rule uses it",
      collect,
    )
    .option("--merge", "read the captures as one recording (rotated files, several taps)")
    .addHelpText(
      "after",
      examples([
        "audit plugtest.pcap",
        "audit trial/ --keylog tls.log --output audit.html",
        "audit bench.pcap --rules our-rules --format json",
      ]),
    )
    .addHelpText("after", "\nExit codes: 0 no error, 1 errors, 2 could not run, 3 no message could be read.")
    .action(run);
}
