/** Warns of the tolerated requests at which the official suite would have broken off a sign-in. */
import type { Exchange } from "../../../flows/exchange.js";
import { roleOf } from "../../../protocols/protocols.js";
import type { Binding } from "../../match/binding.js";
import type { StepResult } from "../../verdict/severity-policy.js";
import { labelOf } from "../step-check.js";
import { hostOf } from "./surplus.js";

/** `tolerated` are the exchanges within the run that no step took. HTTP among them may be any application's. */
export function warnOfUnforeseen(
  { test, boundSteps }: Binding,
  tolerated: readonly Exchange[],
  results: readonly StepResult[],
): void {
  if (!test.isPreamble) return;
  for (const exchange of tolerated) {
    const { request, sender, protocol, superseded } = exchange;
    if (!request || sender !== "UE" || roleOf(protocol) !== "signalling" || superseded !== undefined)
      continue;
    const event = request.value("header/Event");
    const actual = labelOf(request) + (event === undefined ? "" : ` (${event})`);
    results[hostOf(exchange, boundSteps)]?.findings.push({
      severity: "warning",
      code: "surplus-message",
      message: `The UE sends a ${actual} that the sign-in has no step for. The official suite would stop there`,
      frame: request.message.last.frame,
      source: test.source,
    });
  }
}
