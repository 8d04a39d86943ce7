export async function startDatabase(): Promise<never> {
  throw new Error("TODO(database)");
}
