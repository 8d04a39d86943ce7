/** A page cannot open the connection that Spark Connect needs, so in a browser there is never a cluster to find. */
export async function findCluster(): Promise<string | undefined> {
  console.log("A browser cannot connect to a Spark server. To use one, set up the workbook on your machine.");
  return undefined;
}
