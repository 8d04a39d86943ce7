import { fileURLToPath } from "node:url";
import { SparkSession } from "shufflebook";

const spark = SparkSession.builder().master("local[2]").create();
const types = spark.read.csv(fileURLToPath(new URL("../../data/plate_types.csv", import.meta.url)), { header: true });
console.log(await types.groupBy("Description").count().first());
