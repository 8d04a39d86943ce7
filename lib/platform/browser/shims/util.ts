// The parts of `node:util` that the Avro and PostgreSQL libraries use. The bundle gives them this file in their place.
export { format } from "node-inspect-extracted";

export const debuglog = () => (): void => undefined;

export const isDate = (value: unknown): boolean => value instanceof Date;

export const deprecate = <Value>(fn: Value): Value => fn;

export function inherits(child: { prototype: object }, parent: { prototype: object }): void {
  Object.setPrototypeOf(child.prototype, parent.prototype);
}
