import { ascending } from "./grouping.js";

/** Frame numbers as "1-5,8". */
export function formatFrameRanges(frames: Iterable<number>): string {
  const ranges: [number, number][] = [];
  for (const frame of ascending(frames)) {
    const open = ranges.at(-1);
    if (open?.[1] === frame - 1) open[1] = frame;
    else ranges.push([frame, frame]);
  }
  return ranges.map(([first, last]) => (first === last ? String(first) : `${first}-${last}`)).join(",");
}

export function parseFrameRanges(text: string): number[] {
  return text.split(",").flatMap((range) => {
    const [first = NaN, last = first] = range === "" ? [] : range.split("-").map(Number);
    return Array.from({ length: last - first + 1 || 0 }, (_, index) => first + index);
  });
}
