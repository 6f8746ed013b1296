import type { ClockStep, Stamp } from "../common/stamp.js";
import type { CaptureNotice, Connection, Loss } from "../network/traffic.js";
import type { UnreadCount } from "../network/unread/kinds.js";
import { countMessages, type MessageCounts } from "../protocols/collect/counts.js";
import type { Message } from "../protocols/message.js";
import type { Keyring } from "../protocols/protection/keyring.js";
import type { FloorMessage } from "../protocols/rtcp/floor-control.js";
import type { ForgottenTraffic } from "./long-captures/forgotten-traffic.js";

export interface CaptureFile {
  /** As the user gave it; `-` is standard input. */
  readonly path: string;
  readonly size: number;
  /** Of the file as it is stored, compressed or not. */
  readonly sha256: string;
  readonly frames: number;
  /** Whether a pcapng secrets block lies inside. */
  readonly holdsSecrets: boolean;
}

/** All that is kept of a capture, or of several merged ones. */
export interface Recording {
  readonly files: readonly CaptureFile[];
  /** The first frame, and the one with the latest time since the clock last went back. Missing where there is no frame. */
  readonly first?: Stamp;
  readonly last?: Stamp;
  /** In frame order. */
  readonly clockSteps?: readonly ClockStep[];
  /** In the order of completion. */
  readonly messages: readonly Message[];
  readonly incomplete: readonly Message[];
  /** Of MCPTT and MCVideo calls, in frame order. Missing where there is none. */
  readonly floorControl?: readonly FloorMessage[];
  /** Losses on flows that are ours or might be, in time order. */
  readonly losses: readonly Loss[];
  readonly notices: readonly CaptureNotice[];
  /** The frames that hold nothing of ours, by kind. */
  readonly unread?: readonly UnreadCount[];
  /** Connections that carried messages or TLS, and those without data of hosts that speak SIP. */
  readonly connections: readonly Connection[];
  /** Holds the keys given and those recovered from the capture. */
  readonly keyring: Keyring;
  /** The MCData ID of the UE's user, where the PIXIT gives it. */
  readonly userId?: string;
  /** Only while the capture is still being read: the connections with bytes that are not yet a message or a loss. */
  readonly waitingConnections?: readonly Connection[];
  /** Of a long capture that is judged in parts: what the lists above no longer hold. */
  readonly forgotten?: ForgottenTraffic;
}

export function messageCounts({ messages, forgotten }: Recording): MessageCounts {
  return forgotten?.countWith(messages) ?? countMessages(messages);
}

export function allLosses({ losses, forgotten }: Recording): Loss[] {
  return [...(forgotten?.losses ?? []), ...losses].sort(
    (a, b) => a.from.time - b.from.time || a.from.frame - b.from.frame,
  );
}
