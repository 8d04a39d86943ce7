// The real PostgreSQL client, which the bundle gives for "pg". It reads `process` as it loads, so that comes first.
import "./node-globals.js";

export * from "pg";
export { default } from "pg";
