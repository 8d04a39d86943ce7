import { formatBytes } from "../values/format.js";

/** Stands for a figure that was not measured, which is NaN in a record. */
export const UNAVAILABLE = "unavailable";

const orUnavailable =
  (format: (value: number) => string) =>
  (value: number): string =>
    Number.isNaN(value) ? UNAVAILABLE : format(value);

export const formatCount = orUnavailable((count) => count.toLocaleString("en-US"));
export const formatSize = orUnavailable((bytes) => formatBytes(Math.round(bytes)));
export const formatShare = orUnavailable((share) => `${Math.round(100 * share)}%`);

export const formatDuration = orUnavailable((milliseconds) => {
  if (milliseconds < 999.5) return `${milliseconds.toFixed(milliseconds < 9.95 ? 1 : 0)} ms`;
  const seconds = milliseconds / 1000;
  if (seconds < 120) return `${seconds.toFixed(seconds < 10 ? 2 : 0)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
});

export const plural = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
