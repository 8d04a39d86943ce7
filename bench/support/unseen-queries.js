export const UNSEEN_QUERIES = {};
