import { workerData } from "piscina";
import { restoreRationals } from "../../model/spec.ts";
import { taskRunner, type SweepOrder } from "./task.ts";

restoreRationals(workerData);

export default taskRunner(workerData as SweepOrder);
