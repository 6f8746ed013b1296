export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const HYPHEN = 0x2d;
export const COLON = 0x3a;

export function isLineBreak(byte: number | undefined): boolean {
  return byte === CR || byte === LF;
}

export function isControl(byte: number | undefined): boolean {
  return byte !== undefined && byte < SPACE && byte !== TAB && !isLineBreak(byte);
}

/** The first offset from `start` on that holds neither CR nor LF. */
export function skipLineBreaks(bytes: Buffer, start: number, end = bytes.length): number {
  let at = start;
  while (at < end && isLineBreak(bytes[at])) at++;
  return at;
}

/** Where the text of the line ends whose LF is at `feed`. */
export function textEnd(bytes: Buffer, start: number, feed: number): number {
  return feed > start && bytes[feed - 1] === CR ? feed - 1 : feed;
}

export function lineText(bytes: Buffer, start: number, feed: number): string {
  return bytes.toString("latin1", start, textEnd(bytes, start, feed));
}
