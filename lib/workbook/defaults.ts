// The defaults that the command line's help shows. This file imports nothing, so reading them loads no command.

/** Tickets over both years. */
export const DEFAULT_ROWS = 2_000_000;
export const DEFAULT_SEED = 2015;

export const GRADING_TIMEOUT_SECONDS = 60;

/** Spark Connect's usual port. */
export const DEFAULT_SPARK_PORT = 15002;
export const DEFAULT_SITE_PORT = 8020;
