import { NETWORK_LIMITS } from "../limits.js";
import type { CaptureNotice } from "../traffic.js";

/** Gathers the frames that share one fault into one notice. */
export class Notices {
  private readonly byDetail = new Map<string, CaptureNotice & { readonly frames: number[] }>();

  add(kind: CaptureNotice["kind"], frame: number, detail: string): void {
    const notice = this.byDetail.get(detail);
    if (!notice) this.byDetail.set(detail, { kind, frames: [frame], detail });
    else if (notice.frames.length < NETWORK_LIMITS.listedFrames && notice.frames.at(-1) !== frame) {
      notice.frames.push(frame);
    }
  }

  all(): CaptureNotice[] {
    return [...this.byDetail.values()];
  }
}
