export * as F from "./api/functions.js";
export { Column } from "./api/column.js";
export { DataFrame } from "./api/data-frame.js";
export { SparkSession } from "./api/session.js";
export { StorageLevel } from "./api/storage-level.js";
export { Window } from "./api/window.js";
export { SparkError } from "./values/errors.js";
export { grade } from "./workbook/grading/grade.js";
export { check } from "./workbook/teaching/check.js";
export { compare } from "./workbook/teaching/compare.js";
export { showPartitions, showPartitionSizes } from "./workbook/teaching/pictures.js";
export { showFiles, showStorage } from "./workbook/teaching/stored.js";

export type { GroupedData } from "./api/data-frame.js";
export type { Job } from "./api/job.js";
export type { Row } from "./api/results.js";
export type { WindowSpec } from "./api/window.js";
export type { Metrics } from "./cluster/metrics.js";
export type { DataType, Field } from "./values/types.js";
