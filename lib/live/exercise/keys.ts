// Where an exercise's work is in the store. The code itself is under the path of the exercise's file, without the
// comment that states the task. These keys are a part of the stored format.

/** The status that the exercise had when it was last graded. */
export const statusKey = (file: string): string => `progress/${file}/status`;

/** How many hints have been shown. */
export const hintsKey = (file: string): string => `progress/${file}/hints`;

export const TIME_LIMIT_KEY = "settings/time-limit";
