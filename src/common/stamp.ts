/** A place in the recording. */
export interface Stamp {
  /** Wireshark's frame number, from 1. Merged files are numbered as one recording. */
  readonly frame: number;
  /** Seconds since 1970 on the capture's clock. */
  readonly time: number;
}

export function later(a: Stamp, b: Stamp | undefined): Stamp {
  return b && b.frame > a.frame ? b : a;
}
