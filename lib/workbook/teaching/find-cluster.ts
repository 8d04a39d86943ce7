import { remoteFeatures } from "../../api/features.js";
import { SparkSession } from "../../api/session.js";
import { SparkError } from "../../values/errors.js";

/** Gives the connection string if a Spark Connect server answers there. If none does, it says how to start one. */
export async function findCluster(
  url = process.env.SPARK_REMOTE || "sc://127.0.0.1:15002",
): Promise<string | undefined> {
  const spark = SparkSession.builder().remote(url).create();
  const server = remoteFeatures(spark.backend, "findCluster()");
  try {
    console.log(`Apache Spark ${await server.version()} answers at ${server.place}.`);
    return url;
  } catch (error) {
    if (!(error instanceof SparkError) || error.condition !== "CONNECTION_FAILED") throw error;
    console.log(
      [
        `No Spark answers at ${server.place}. To start one, type this in a terminal, in the workbook's folder:`,
        "    npm run spark",
        "The first time, it installs Spark. Once it prints its address, run this cell and those below it again.",
        "For a cluster of your own, see docs/cluster.md.",
      ].join("\n\n"),
    );
    return undefined;
  } finally {
    await spark.stop();
  }
}
