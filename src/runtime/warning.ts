/** Something to know about a run that reached its end. */
export interface RunWarning {
  /**
   * - `averaged`: a switch flips ever faster, and the result is the mean over its cycles.
   * - `negative`: a state turns negative, as the model allows.
   * - `overdrawn`: a change makes a compartment negative that the equations keep nonnegative.
   * - `underflow`: a state is lost to floating point, and should have returned.
   * - `unmade`: a change is never made, because its condition holds from the start.
   * - `sensitive`: six digits could not be confirmed.
   */
  readonly kind: "averaged" | "negative" | "overdrawn" | "underflow" | "unmade" | "sensitive";
  readonly message: string;
  readonly state?: string;
  readonly time?: number;
}

/** Whether a study should leave the run out. With any other warning its numbers are those of the model. */
export const spoilsResult = ({ kind }: RunWarning): boolean => kind === "underflow" || kind === "overdrawn";
