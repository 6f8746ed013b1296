import { UnpackedSource } from "./compression/unpacked-source.js";
import { Frame } from "./frame.js";
import { SIGNATURE_BYTES, describeOtherFormat } from "./other-formats.js";
import type { ParserHost, RecordParser } from "./parser.js";
import { pcapParser } from "./pcap.js";
import { pcapngParser } from "./pcapng.js";
import type { StoredFile } from "./source.js";
import { Window } from "./window.js";

const MAGIC_BYTES = 4;

async function readHead(file: StoredFile): Promise<Buffer> {
  const window = new Window(file.name, file, MAGIC_BYTES);
  await window.require(MAGIC_BYTES);
  return window.unread;
}

async function chooseParser(window: Window, path: string, host: ParserHost): Promise<RecordParser> {
  await window.require(SIGNATURE_BYTES);
  const head = window.unread;
  if (head.length === 0) throw window.refusal("is empty");
  const parser =
    head.length < MAGIC_BYTES ? undefined : (pcapParser(window, host) ?? pcapngParser(window, host));
  if (!parser) throw window.refusal(describeOtherFormat(head, path));
  return parser;
}

/** The frames of one file, whatever its format. */
export class FileReader {
  /** The frame that the reader stands at. */
  readonly frame = new Frame();

  private constructor(
    private readonly window: Window,
    private readonly parser: RecordParser,
    private readonly unpacked: UnpackedSource | undefined,
  ) {}

  static async open(file: StoredFile, blockBytes: number, host: ParserHost): Promise<FileReader> {
    const head = await readHead(file);
    const unpacked = UnpackedSource.of(file, head);
    const window = unpacked
      ? new Window(file.name, unpacked, blockBytes)
      : new Window(file.name, file, blockBytes, head);
    return new FileReader(window, await chooseParser(window, file.path, host), unpacked);
  }

  /** Steps to the next frame if it has been read already. */
  step(): boolean {
    return this.parser.next(this.frame);
  }

  /** Steps to the next frame, reading as much as that takes. False at the end of the file. */
  async readOn(): Promise<boolean> {
    while (!this.step()) {
      if (this.parser.atZeros) await this.window.skipZeros();
      else if (await this.window.fill()) continue;
      if (!this.parser.begun) throw this.window.refusal("ends inside its file header, before any frame");
      return false;
    }
    return true;
  }

  /** Once the file has ended: whether it did so in the middle of a record or of its compressed data. */
  get cut(): boolean {
    return this.window.unread.length > 0 || this.parser.atZeros || this.unpacked?.cut === true;
  }
}
