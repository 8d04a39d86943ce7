import { isArray } from "../../values/types.js";
import type { FileFormat } from "../format.js";
import { isSplittable } from "../text/bytes.js";
import { TEXT_OPTION_NAMES } from "../text/options.js";
import { linesEncoder, textExtension } from "../text/write.js";
import { csvOptions } from "./options.js";
import { scanCsv } from "./scan.js";
import { csvFormatter } from "./write.js";

const OWN_OPTIONS =
  "sep delimiter quote escape comment header inferSchema nullValue ignoreLeadingWhiteSpace ignoreTrailingWhiteSpace quoteAll";

export const csvFormat: FileFormat = {
  label: "CSV",
  optionNames: [...OWN_OPTIONS.split(" "), ...TEXT_OPTION_NAMES],
  checkOptions: csvOptions,
  canHold: (type) => !isArray(type),
  isSplittable: (path, options) => isSplittable(path, csvOptions(options, "read")),
  scan: scanCsv,
  extension: (options) => textExtension(".csv", csvOptions(options, "write")),
  async encoderFor(fields, given) {
    const options = csvOptions(given, "write");
    const formatter = csvFormatter(options);
    return linesEncoder(formatter.header(fields.map(({ name }) => name)), formatter.lines, options);
  },
};
