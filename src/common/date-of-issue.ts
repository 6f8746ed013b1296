import { InputError } from "./errors.js";
import { shorten } from "./printable.js";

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

/** The clock's time in whole seconds, unless SOURCE_DATE_EPOCH sets another. */
export function currentDate(): Date {
  return dateOfIssue() ?? new Date(Math.floor(Date.now() / 1000) * 1000);
}

/** YYYY-MM-DD, in UTC. */
export function dayOf(date: Date): string {
  return date.toISOString().slice(0, 10);
}
