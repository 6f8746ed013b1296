/** The frames that a run's verdict rests on: enough to reach it again from those frames alone. */
import { between } from "../common/sorted.js";
import { sightingsOf, type Exchange, type Sighting, type UeTraffic } from "../flows/exchange.js";
import type { Recording } from "../flows/recording.js";
import type { Connection } from "../network/traffic.js";
import { walkFields } from "../protocols/field.js";
import type { Binding } from "./binding.js";
import type { SlotResult } from "./blame.js";
import { tokenResponses } from "./scene.js";

function keyFrames({ tree }: Sighting): number[] {
  return [...walkFields(tree)].flatMap(({ field }) => field.protection?.keyFrames ?? []);
}

/** Its set-up, and all of its frames in a span, so that the span has no gap that the original lacks. */
function connectionFrames(connection: Connection, first: number, last: number): number[] {
  const after = connection.frames.find((frame) => frame > last && frame <= last + 2) ?? last;
  // A TLS record opens only in its place among the records before it.
  return [
    ...connection.setupFrames,
    ...between(connection.frames, connection.tls ? 0 : first, after, (frame) => frame),
  ];
}

export function evidenceFrames(
  binding: Binding,
  results: readonly SlotResult[],
  tolerated: readonly Exchange[],
  { traffic, recording }: { traffic: UeTraffic; recording: Recording },
): number[] {
  const own = [...binding.requests].flatMap(sightingsOf);
  const isUpload = own.find(({ message }) => message.protocol === "http");
  const tokens = isUpload ? tokenResponses(traffic, isUpload.message.first.time) : [];
  const messages = [...own, ...tolerated.flatMap(sightingsOf), ...tokens].flatMap(({ message, copies }) => [
    message,
    ...copies,
    ...(message.answers ? [message.answers] : []),
  ]);
  const losses = results.flatMap((result) => result.losses);
  const findings = results.flatMap((result) => result.findings);
  const isOpenEnded = binding.slots.some(({ step, sighting }) => step.kind === "message" && !sighting);
  const frames = [
    ...messages.flatMap((message) => message.frames),
    ...own.flatMap(keyFrames),
    ...losses.flatMap((loss) => [loss.from.frame, loss.to.frame, ...loss.frames]),
    ...findings.flatMap(({ frame }) => frame ?? []),
  ];
  const first = frames.reduce((least, frame) => Math.min(least, frame), Infinity);
  const last = frames.reduce((most, frame) => Math.max(most, frame), 0);
  const idle = isOpenEnded
    ? traffic.connections.filter(({ opened }) => opened.frame >= first && opened.frame <= last)
    : [];
  const connections = new Set([
    ...[...messages, ...losses].flatMap(({ connection }) => connection ?? []),
    ...idle,
  ]);
  return [
    ...frames,
    ...[...connections].flatMap((connection) => connectionFrames(connection, first, last)),
    // How long the capture goes on decides a silence.
    ...(isOpenEnded && recording.last ? [recording.last.frame] : []),
  ];
}
