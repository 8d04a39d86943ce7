const CALL_SITE = /^\S+ at .+:\d+$/;
/**
 * Adaptive stages, broadcasts and subqueries start from Spark's own threads, whose stacks have none of the user's code.
 */
const OWN_THREAD = /withThreadLocalCaptured|(?:CompletableFuture|FutureTask|ThreadPoolExecutor)\.java/;
/** How Spark's short form of a call site words the two frames of reflection that have no line. */
const SHORT_FORMS = new Map([
  ["Native Method", "NativeMethodAccessorImpl.java:0"],
  ["Unknown Source", "<unknown>:0"],
]);

export const isUsersCallSite = (callSite: string): boolean => callSite !== "" && !OWN_THREAD.test(callSite);

/**
 * Spark's long form of a call site is a stack, from the method of Spark's that was called up to the user's code. Under
 * PySpark that code is Java's reflection, as Spark's own UI also shows it.
 */
function callSiteIn(stack: string): string {
  const [called = "", caller = ""] = stack.split("\n", 2);
  const method = /([\w$]+)\([^()]*\)$/.exec(called.slice(0, 1000))?.[1];
  const place = /\(([^()]+)\)$/.exec(caller)?.[1];
  return method && place ? `${method} at ${SHORT_FORMS.get(place) ?? place}` : "";
}

/**
 * A query's description is its call site, unless it was given another. Gives "" if neither text has the user's code.
 */
export function callSiteOfQuery(description: string, stack: string): string {
  const callSite = CALL_SITE.test(description) ? description : callSiteIn(stack);
  return isUsersCallSite(callSite) ? callSite : "";
}
