import { fileSystem, host, writers } from "#platform";

// Renames and removals that wait and try again while another program has the file open.

export const codeOf = (error: unknown): string => (error as { code?: string }).code ?? "";

/** Windows refuses to move a file, or a folder above it, while a virus scanner or an indexer has the file open. */
const BUSY_CODES = host.isWindows ? ["EPERM", "EBUSY", "EACCES"] : ["EPERM", "EBUSY"];
const RETRY_MILLISECONDS = [5, 10, 20, 40, 80, 160, 320, 640, 1280];

export const isBusy = (error: unknown): boolean => BUSY_CODES.includes(codeOf(error));

function retryWhileBusy(change: () => void): void {
  for (const delay of RETRY_MILLISECONDS) {
    try {
      return change();
    } catch (error) {
      if (!isBusy(error)) throw error;
      writers.pause(delay);
    }
  }
  change();
}

export const renameWithRetries = (from: string, to: string): void => retryWhileBusy(() => fileSystem.rename(from, to));

export const removeWithRetries = (file: string): void => retryWhileBusy(() => fileSystem.removeFile(file));
