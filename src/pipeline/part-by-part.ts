/**
 * Judges a capture while it is read, so that memory follows the runs that are open and not the length of the capture.
 *
 * Now and then the reading pauses, what is settled is judged, and its messages are forgotten. Only the frames decide
 * where those pauses fall, so a capture gives the same report whether it is saved or still growing. A short capture
 * has no pause at all.
 */
import { readCaptures, type FileSummary, type FrameSink } from "../capture/read-captures.js";
import { Retention } from "../flows/long-captures/retention.js";
import { Recorder } from "../flows/recorder.js";
import type { Recording } from "../flows/recording.js";
import { CaptureJudge, type JudgedCapture, type ReportDetail } from "../judge/judge-capture.js";
import type { Setup } from "./setup.js";

/** Sizes count messages, and a long one as several. */
export interface Pace {
  /** The size that a part reaches before it is judged. */
  readonly partSize: number;
  /** A slow capture is also judged after this much of its own time, unless it is smaller than `leastSize`. */
  readonly partSeconds: number;
  readonly leastSize: number;
  /** What is still open gets read again with the next part, so that part is this many times its size at least. */
  readonly growth: number;
}

const PACE: Pace = { partSize: 1024, partSeconds: 600, leastSize: 256, growth: 5 };

export interface PartOptions extends ReportDetail {
  /** Keeps the messages of finished runs, for those who show their bytes. */
  readonly keepMessages?: boolean | undefined;
  readonly pace?: Pace | undefined;
}

export type JudgedRecording = JudgedCapture & { readonly recording: Recording };

export class PartByPart {
  private readonly judge: CaptureJudge;
  private readonly retention: Retention;
  private readonly pace: Pace;
  /** The size of what was left after the last part. */
  private openSize = 0;
  private pauseAtSize: number;
  private partStart: number | undefined;
  private isOverdue = false;

  constructor(
    private readonly name: string,
    private readonly setup: Setup,
    private readonly options: PartOptions,
    private readonly recorder = new Recorder(setup.secrets),
  ) {
    this.judge = new CaptureJudge(setup.settings, { ...options, test: setup.test, ue: setup.ue });
    this.retention = new Retention(recorder.collector, setup.ue);
    this.pace = options.pace ?? PACE;
    this.pauseAtSize = this.pace.partSize;
  }

  readonly sink: Required<FrameSink> = {
    frame: (frame) => {
      const { recorder, pace } = this;
      recorder.frame(frame);
      const { size } = recorder.collector;
      this.partStart ??= frame.time;
      if (size < pace.leastSize && size < this.pauseAtSize) return false;
      this.isOverdue =
        size >= Math.max(pace.leastSize, 2 * this.openSize) &&
        Math.abs(frame.time - this.partStart) >= pace.partSeconds;
      return this.isOverdue || size >= this.pauseAtSize;
    },
    keyLog: (text) => {
      this.recorder.keyLog(text);
    },
    pause: () => this.judgeSettled(),
  };

  /** The verdicts so far. `recording` has only the messages that are still held. */
  async verdicts(): Promise<JudgedRecording> {
    const recording = await this.recorder.recording(this.retention.forgotten);
    return { ...this.judge.conclude(recording, this.name), recording };
  }

  /** The final verdicts. Where secrets came too late for some traffic, files that allow it are read once more. */
  async finish(files: readonly FileSummary[], canReread: boolean): Promise<JudgedRecording> {
    this.recorder.end(files);
    const recorder = canReread ? this.recorder.forRereading(this.retention.forgotten.losses) : undefined;
    if (!recorder) return this.verdicts();
    const second = new PartByPart(this.name, this.setup, this.options, recorder);
    await readCaptures(
      files.map(({ path }) => path),
      second.sink,
      { digest: false },
    );
    return second.finish(files, false);
  }

  private async judgeSettled(): Promise<void> {
    const { recorder, retention, pace } = this;
    const { collector } = recorder;
    recorder.sweep();
    retention.forgetForeignSip();
    if (this.isOverdue || collector.size >= Math.max(pace.partSize, pace.growth * this.openSize)) {
      const recording = await recorder.recording(retention.forgotten);
      retention.forgetSettled(recording, this.judge.settle(recording));
      this.openSize = collector.size;
      this.partStart = undefined;
    }
    this.pauseAtSize = collector.size + Math.max(pace.partSize, collector.size);
  }
}
