/** A problem that the user can put right. The command line prints its message without a stack trace. */
export class WorkbookError extends Error {
  override name = "WorkbookError";
}
