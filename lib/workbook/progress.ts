/** Says what is happening. It goes to stderr, which leaves stdout to results such as JSON. */
export function progress(message: string): void {
  console.error(`› ${message}`);
}
