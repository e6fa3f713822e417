import { workerData } from "piscina";
import { restoreRationals } from "../../model/spec.ts";
import { ensembleRunner, type EnsembleJob } from "../../study/stochastic/ensemble.ts";
import { timedRunner, type RowsOrder } from "../sweep/task.ts";

restoreRationals(workerData);
const order = workerData as RowsOrder<EnsembleJob>;

export default timedRunner(order, ensembleRunner(order.job));
