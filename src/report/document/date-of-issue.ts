import { InputError } from "../../common/errors.js";
import { shorten } from "../../common/printable.js";

/** The end of the year 9999, beyond which a PDF cannot write a date. */
const LATEST_SECONDS = 253_402_300_799;

/** The date that SOURCE_DATE_EPOCH sets, or undefined where it is unset or empty. It never reads the clock. */
export function dateOfIssue(epoch = process.env.SOURCE_DATE_EPOCH): Date | undefined {
  if (epoch === undefined || epoch === "") return undefined;
  if (!/^\d+$/.test(epoch) || Number(epoch) > LATEST_SECONDS) {
    throw new InputError(
      `SOURCE_DATE_EPOCH is "${shorten(epoch, 40)}": expected whole seconds since 1970, as "date +%s" prints them`,
    );
  }
  return new Date(Number(epoch) * 1000);
}
