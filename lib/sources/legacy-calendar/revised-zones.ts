/** The standard offset, the earliest offset, and each change before 1900 with the local time at which it came. */
export type ZoneHistory = readonly [standard: number, earliest: number, ...changes: (readonly [string, number])[]];

/**
 * Spark rebases by a table that it made once from the time zone database. These zones have been revised since, so what
 * Node knows of them would not undo what Spark did. The offsets, in seconds, are those that Spark 4.1's table implies.
 */
export const REVISED_ZONES: ReadonlyMap<string, ZoneHistory> = new Map(
  Object.entries<ZoneHistory>({
    "Africa/Blantyre": [7200, 7820],
    "Africa/Bujumbura": [7200, 7820],
    "Africa/Gaborone": [7200, 7820],
    "Africa/Harare": [7200, 7820],
    "Africa/Kigali": [7200, 7820],
    "Africa/Lubumbashi": [7200, 7820],
    "Africa/Lusaka": [7200, 7820],
    "Africa/Maputo": [7200, 7820],
    "America/Asuncion": [-14400, -13840],
    "America/Chihuahua": [-25200, -25460],
    "America/Godthab": [-10800, -12416],
    "America/Matamoros": [-21600, -24000],
    "America/Nipigon": [-18000, -21184, ["1895-01-01T00:53:04", -18000]],
    "America/Nuuk": [-10800, -12416],
    "America/Ojinaga": [-25200, -25060],
    "America/Rainy_River": [-21600, -22696, ["1895-01-01T00:18:16", -21600]],
    "America/Scoresbysund": [-3600, -5272],
    "America/Thunder_Bay": [-18000, -21420, ["1894-12-31T23:57:00", -21600]],
    "America/Yellowknife": [-25200, 0],
    "Antarctica/Casey": [39600, 0],
    "Antarctica/Vostok": [21600, 21020],
    "Asia/Almaty": [21600, 18468],
    "Asia/Amman": [7200, 8624],
    "Asia/Choibalsan": [28800, 27480],
    "Asia/Damascus": [7200, 8712],
    "Asia/Manila": [28800, -57360, ["1845-01-01T00:00:00", 29040], ["1899-05-10T23:56:00", 28800]],
    "Asia/Qostanay": [21600, 15268],
    CET: [3600, 3600],
    CST6CDT: [-21600, -21600],
    EET: [7200, 7200],
    EST5EDT: [-18000, -18000],
    "Europe/Uzhgorod": [7200, 5352, ["1890-09-30T23:30:48", 3600]],
    "Europe/Zaporozhye": [7200, 8440, ["1879-12-31T23:59:20", 8400]],
    MET: [3600, 3600],
    MST7MDT: [-25200, -25200],
    PST8PDT: [-28800, -28800],
    WET: [0, 0],
  }),
);
