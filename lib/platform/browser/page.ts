// How the library, in the worker that runs cells, asks for what only the page has, such as the reader's saved work.
// lib/live/cells/page-services.ts lists what it may ask for.

export type AskPage = (service: string, request: unknown) => Promise<unknown>;

let ask: AskPage | undefined;

export function connectToPage(given: AskPage): void {
  ask = given;
}

/** Calls a service of the page. The request and the answer are copied between threads, so both must be plain data. */
export async function askPage<Answer>(service: string, request?: unknown): Promise<Answer> {
  if (!ask) throw new Error(`In a browser, only a cell can use "${service}".`);
  return (await ask(service, request)) as Answer;
}
