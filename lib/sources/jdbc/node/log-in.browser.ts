export async function logIn(): Promise<never> {
  throw new Error("TODO(database)");
}
