import { workerData } from "piscina";
import { restoreRationals } from "../../model/spec.ts";
import { taskRunner, type Assignment } from "./task.ts";

restoreRationals(workerData);

export default taskRunner(workerData as Assignment);
