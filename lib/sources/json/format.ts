import type { FileFormat } from "../format.js";
import { isSplittable } from "../text/bytes.js";
import { linesEncoder, textExtension } from "../text/write.js";
import { JSON_OPTION_NAMES, jsonOptions, jsonOptionsFromSettings } from "./options.js";
import { scanJson } from "./scan.js";
import { jsonFormatter } from "./write.js";

export { jsonOptions };

/** JSON lines: one object to a line. */
export const jsonFormat: FileFormat = {
  label: "JSON",
  optionNames: JSON_OPTION_NAMES,
  checkOptions: jsonOptions,
  optionsFromSettings: jsonOptionsFromSettings,
  isSplittable: (path, options) => isSplittable(path, jsonOptions(options, "read")),
  scan: (request, split, counters) => scanJson(request, jsonOptions(request.options, "read"), split, counters),
  extension: (options) => textExtension(".json", jsonOptions(options, "write")),
  async encoderFor(fields, given) {
    const options = jsonOptions(given, "write");
    return linesEncoder("", jsonFormatter(fields, options), options);
  },
};
