/** The proxy that counts connections needs sockets, which a browser lacks. */
export async function watchedDatabase(): Promise<never> {
  throw new Error("This exercise needs a database server. To do it, set up the workbook on your machine.");
}
