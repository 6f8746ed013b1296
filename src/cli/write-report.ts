/** A report to each of its destinations. */
import { FORMATS, type Format, type FormatName, type RenderOptions } from "../report/formats.js";
import type { Report } from "../result/report.js";
import type { Destination } from "./destinations.js";
import { emit, emitInPieces, wantsColour, warn } from "./output.js";
import { withProgress } from "./progress.js";

function* telling(pieces: Iterable<string>, onPiece: () => void): Generator<string> {
  for (const piece of pieces) {
    onPiece();
    yield piece;
  }
}

async function writeOne(
  report: Report,
  { format: name, path }: Destination<FormatName>,
  given: RenderOptions,
): Promise<void> {
  const format: Format = FORMATS[name];
  await withProgress(`Writing ${name}`, async (onProgress) => {
    // A bar would get between the lines of a report that goes to the same terminal.
    const tell = path === undefined && process.stdout.isTTY ? undefined : onProgress;
    const options = { ...given, hasColour: wantsColour(path), onProgress: tell };
    const pieces = await format.renderInPieces?.(report, options);
    if (pieces)
      await emitInPieces(
        telling(pieces, () => tell?.(undefined)),
        path,
      );
    else emit(await format.render(report, options), path);
  });
}

export async function writeReport(
  report: Report,
  destinations: readonly Destination<FormatName>[],
  options: RenderOptions,
): Promise<void> {
  for (const destination of destinations) await writeOne(report, destination, options);
  warn(options.fonts?.warnings ?? []);
}
