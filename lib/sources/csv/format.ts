import type { FileFormat } from "../format.js";
import { isSplittable } from "../text/bytes.js";
import { linesEncoder, textExtension } from "../text/write.js";
import { CSV_OPTION_NAMES, csvOptions, csvOptionsFromSettings } from "./options.js";
import { scanCsv } from "./scan.js";
import { csvFormatter } from "./write.js";

export const csvFormat: FileFormat = {
  label: "CSV",
  optionNames: CSV_OPTION_NAMES,
  checkOptions: csvOptions,
  optionsFromSettings: csvOptionsFromSettings,
  isSplittable: (path, options) => isSplittable(path, csvOptions(options, "read")),
  scan: scanCsv,
  extension(given) {
    const options = csvOptions(given, "write");
    return textExtension(`.${options.extension}`, options);
  },
  async encoderFor(fields, given) {
    const options = csvOptions(given, "write");
    const { header, lines } = csvFormatter(fields, options);
    return linesEncoder(header, lines, options);
  },
};
