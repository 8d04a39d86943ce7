import { host, join } from "#platform";

/** A file that comes with the course, such as "data/plate_types.csv". Those lie beside the library's own folder. */
export const courseFile = (path: string): string => join(host.libraryFolder(), "..", path);
