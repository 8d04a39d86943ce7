// The small dimensions of the star schema. They are the same for every set of tickets.
import type { DataFrame } from "../../api/data-frame.js";
import type { SparkSession } from "../../api/session.js";
import { words } from "./random.js";
import { YEARS } from "./size.js";
import { BOROUGHS, CAMERA_LAW_SECTIONS } from "./violations.js";

const DAY_NAMES = words("Sunday Monday Tuesday Wednesday Thursday Friday Saturday");

/** The holidays that fall on the same day each year, by MMdd. */
const HOLIDAYS: Record<number, string | undefined> = {
  101: "New Year's Day",
  704: "Independence Day",
  1111: "Veterans Day",
  1225: "Christmas Day",
};

function dateRow(date: Date): unknown[] {
  const year = date.getUTCFullYear();
  const month = date.getUTCMonth() + 1;
  const day = date.getUTCDate();
  const monthKey = year * 100 + month;
  const dayName = DAY_NAMES[date.getUTCDay()];
  const isWeekend = dayName === "Saturday" || dayName === "Sunday";
  const holiday = HOLIDAYS[month * 100 + day] ?? null;
  return [monthKey * 100 + day, monthKey, year, Math.ceil(month / 3), month, day, dayName, isWeekend, holiday];
}

export function dates(spark: SparkSession): DataFrame {
  const days = Array.from({ length: 366 * YEARS.length }, (_, day) => new Date(Date.UTC(YEARS[0], 0, day + 1)));
  const rows = days.filter((date) => YEARS.includes(date.getUTCFullYear())).map(dateRow);
  const schema =
    "date_key INT, month_key INT, year INT, quarter INT, month INT, day INT, " +
    "day_name STRING, is_weekend BOOLEAN, holiday STRING";
  return spark
    .createDataFrame(rows, schema)
    .selectExpr("date_key", "make_date(year, month, day) AS date", "* EXCEPT (date_key)");
}

type Offence = readonly [description: string, category: string, baseFine: number];

const OFFENCES: Record<number, Offence | undefined> = {
  5: ["Bus lane", "Camera", 115],
  7: ["Red light", "Camera", 50],
  14: ["No standing", "Standing", 115],
  16: ["Truck loading zone", "Standing", 95],
  19: ["Bus stop", "Standing", 115],
  20: ["No parking", "Parking", 60],
  21: ["Street cleaning", "Parking", 45],
  31: ["Commercial meter zone", "Standing", 115],
  36: ["Speeding in a school zone", "Camera", 50],
  37: ["Meter expired", "Meter", 35],
  38: ["No meter receipt", "Meter", 35],
  40: ["Fire hydrant", "Safety", 115],
  42: ["Commercial meter expired", "Meter", 35],
  46: ["Double parking", "Safety", 115],
  47: ["Double parking in Midtown", "Safety", 115],
  48: ["Bike lane", "Safety", 115],
  50: ["Crosswalk", "Safety", 115],
  51: ["Sidewalk", "Safety", 115],
  69: ["No commercial meter receipt", "Meter", 65],
  70: ["Registration sticker", "Paperwork", 65],
  71: ["Inspection sticker", "Paperwork", 65],
  74: ["Plate missing", "Paperwork", 65],
};

/** The fine for a code that has none of its own. */
export const USUAL_FINE = 65;

export function violations(spark: SparkSession): DataFrame {
  const rows = Array.from({ length: 100 }, (_, code) => {
    const [description, category, baseFine] = OFFENCES[code] ?? [`Other (${code})`, "Other", USUAL_FINE];
    return [code + 1, code, description, category, code in CAMERA_LAW_SECTIONS, baseFine];
  });
  const schema =
    "violation_key INT, code INT, description STRING, category STRING, by_camera BOOLEAN, base_fine DECIMAL(7,2)";
  return spark.createDataFrame(rows, schema);
}

export function precincts(spark: SparkSession): DataFrame {
  const rows = BOROUGHS.flatMap(({ name, precincts }) =>
    words(precincts).map((number) => ({ number: Number(number), name })),
  )
    .sort((a, b) => a.number - b.number)
    .map(({ number, name }, index) => [index + 1, number, name]);
  return spark.createDataFrame(rows, "precinct_key INT, precinct INT, borough STRING");
}

const AGENCIES = { K: "Parks", P: "Police", S: "Sanitation", T: "Traffic", V: "Transportation", X: "Other" };

export function agencies(spark: SparkSession): DataFrame {
  const rows = Object.entries(AGENCIES).map(([code, name], index) => [index + 1, code, name]);
  return spark.createDataFrame(rows, "agency_key INT, agency_code STRING, agency STRING");
}
