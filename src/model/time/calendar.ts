// The first time of a model, and its dates.
import type { Model } from "../model.ts";

export type Calendar = Pick<Model, "start" | "startDay">;

const DAY_MILLISECONDS = 86_400_000;

export const startOf = ({ start = 0 }: Calendar): number => start;

/** The ISO date of a time in a model that starts on `startDay`, with the time of day unless that is midnight. */
export function dateAt(startDay: number, time: number): string {
  const date = new Date(Math.round(((startDay + time) * DAY_MILLISECONDS) / 1000) * 1000);
  if (Number.isNaN(date.getTime())) return "";
  return date.toISOString().replace(/(T00:00:00)?\.000Z$/, "");
}

/** The start as a model file has it. */
export const startText = (calendar: Calendar): string =>
  calendar.startDay === undefined ? `${startOf(calendar)}` : dateAt(calendar.startDay, 0);
