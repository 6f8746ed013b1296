/** Reads PIXIT values off the traffic, where the rules say that they are found. */
import { sightingsOf, type UeTraffic } from "../flows/exchange.js";
import { sameValue } from "../protocols/equality.js";
import type { Parameter } from "../rules/model.js";
import { Candidates } from "./candidates.js";
import { allHold, find } from "./evaluate.js";
import { MessageScene } from "./scene.js";
import type { Settings } from "./settings.js";

export interface DraftValue {
  readonly value: string;
  readonly frame: number;
  readonly from: "UE" | "SS";
  readonly field: string;
}

export interface DraftParameter {
  readonly parameter: Parameter;
  /** The distinct values of the best place that has any, in the order in which they were seen. */
  readonly values: readonly DraftValue[];
}

export function draftPixit(ues: readonly UeTraffic[], settings: Settings): DraftParameter[] {
  const scenes = ues.flatMap((traffic) =>
    new Candidates(traffic, settings).list.flatMap((exchange) =>
      sightingsOf(exchange).map((sighting) => ({
        sighting,
        scene: new MessageScene({ settings, traffic, slots: [] }, { exchange, sighting }),
      })),
    ),
  );
  const valuesAt = (
    { from, path, facts }: Parameter["foundAt"][number],
    kind: Parameter["kind"],
  ): DraftValue[] => {
    const values: DraftValue[] = [];
    for (const { sighting, scene } of scenes) {
      const field =
        sighting.sender === from && allHold(facts, scene) ? find(path, scene).fields[0] : undefined;
      const value = field?.secret ? undefined : field?.value;
      if (!field || !value || values.some((known) => sameValue(kind, known.value, value))) continue;
      values.push({ value, frame: sighting.message.last.frame, from, field: field.name });
    }
    return values;
  };
  return settings.rules.parameters.map((parameter) => ({
    parameter,
    values:
      parameter.foundAt.map((place) => valuesAt(place, parameter.kind)).find((values) => values.length > 0) ??
      [],
  }));
}
