import { MICROS_PER_SECOND } from "./calendar.js";
import { addExact } from "./long.js";
import type { Long } from "./types.js";
import { MAX_OFFSET_SECONDS } from "./parse.js";

// A timestamp is a moment, counted from 1970 in UTC. A file may give it as the time on a clock in another zone.

export interface TimeZone {
  /** How many seconds its clocks are ahead of UTC, at a moment given in seconds since 1970. */
  offsetAt(seconds: number): number;
}

const SECONDS_PER_DAY = 86_400;
/** The range of JavaScript's dates, which is a little less than that of timestamps. */
const MAX_DATE_SECONDS = 8.64e12;

/** Seconds east of UTC for a name such as `Z`, `UTC`, `+05:30`, `-0800` or `GMT+2`. */
function fixedOffset(name: string): number | undefined {
  const match = /^(?:Z|UTC?|GMT|(?:UTC?|GMT)?([+-])(\d\d?)(?::?([0-5]\d)(?::?([0-5]\d))?)?)$/.exec(name);
  if (!match) return undefined;
  const [, sign, hours = "0", minutes = "0", seconds = "0"] = match;
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  if (size > MAX_OFFSET_SECONDS) return undefined;
  return sign === "-" ? -size : size;
}

function regionalZone(name: string): TimeZone | undefined {
  let formatter: Intl.DateTimeFormat;
  try {
    formatter = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
  // Intl takes a name in any case, and Java only as it is spelled.
  const spelled = formatter.resolvedOptions().timeZone;
  if (spelled !== name && spelled.toLowerCase() === name.toLowerCase()) return undefined;

  function lookUp(seconds: number): number {
    const inRange = Math.max(-MAX_DATE_SECONDS, Math.min(MAX_DATE_SECONDS, seconds));
    const text = formatter.format(inRange * 1000);
    return fixedOffset(text.slice(text.indexOf("GMT"))) as number;
  }

  // Asking Intl is slow, so each day's start is asked about once. Only a day on which the clocks change needs more.
  const offsetsByDay = new Map<number, number>();
  function atStartOf(day: number): number {
    if (!offsetsByDay.has(day)) offsetsByDay.set(day, lookUp(day * SECONDS_PER_DAY));
    return offsetsByDay.get(day) as number;
  }

  return {
    offsetAt(seconds) {
      const day = Math.floor(seconds / SECONDS_PER_DAY);
      const offset = atStartOf(day);
      return offset === atStartOf(day + 1) ? offset : lookUp(seconds);
    },
  };
}

/** Java takes these for offsets that never change, where Intl takes them for regions. */
const FIXED_ABBREVIATIONS = new Map([
  ["EST", "-05:00"],
  ["MST", "-07:00"],
  ["HST", "-10:00"],
]);

/** Files may repeat a name that is no zone, so failed look-ups are remembered too, up to a limit. */
const knownZones = new Map<string, TimeZone | undefined>();
const MOST_KNOWN_ZONES = 2000;

/** The zone of a region such as `Europe/Paris`, or of an offset such as `+05:30`. Undefined for any other name. */
export function timeZoneNamed(name: string): TimeZone | undefined {
  if (knownZones.has(name)) return knownZones.get(name);
  const offset = fixedOffset(FIXED_ABBREVIATIONS.get(name) ?? name);
  if (offset === undefined && !/^[A-Z]/.test(name)) return undefined;
  const zone = offset === undefined ? regionalZone(name) : { offsetAt: () => offset };
  if (knownZones.size < MOST_KNOWN_ZONES) knownZones.set(name, zone);
  return zone;
}

export const secondsOf = (timestamp: Long): number => Math.floor(Number(timestamp) / MICROS_PER_SECOND);

/**
 * The moment at which the zone's clocks show a time, which is given as if it were in UTC. As in Java, a time that the
 * clocks skip or show twice is read with the offset from before the change.
 */
export function momentIn(zone: TimeZone, clockTime: Long): Long {
  const seconds = secondsOf(clockTime);
  const before = zone.offsetAt(seconds - SECONDS_PER_DAY);
  const after = zone.offsetAt(seconds + SECONDS_PER_DAY);
  const isShownWith = (offset: number): boolean => zone.offsetAt(seconds - offset) === offset;
  const offset = before === after || isShownWith(before) || !isShownWith(after) ? before : after;
  return addExact(clockTime, -offset * MICROS_PER_SECOND);
}
