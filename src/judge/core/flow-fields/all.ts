/** How each field below `flow` is worked out. rules/core/computed-fields.ts says what each means. */
import type { FLOW } from "../../../rules/core/computed-fields.js";
import type { Computed, FlowScope } from "../scope.js";
import { MCDATA_FIELDS } from "./mcdata.js";
import { MSRP_FIELDS, msrpAnswer } from "./msrp.js";
import { OFFER_ANSWER_FIELDS } from "./offer-answer.js";
import { SIP_DIALOG_FIELDS } from "./sip-dialog.js";
import { earlierStatus, SIP_TRANSACTION_FIELDS, sipAnswer } from "./sip-transaction.js";

export const FLOW_FIELDS: Readonly<Record<keyof typeof FLOW, (scope: FlowScope) => Computed>> = {
  ...SIP_TRANSACTION_FIELDS,
  ...SIP_DIALOG_FIELDS,
  ...OFFER_ANSWER_FIELDS,
  ...MSRP_FIELDS,
  ...MCDATA_FIELDS,
  answer: (scope) => (scope.exchange.protocol === "sip" ? sipAnswer(scope) : msrpAnswer(scope)),
  "earlier-status": earlierStatus,
};
