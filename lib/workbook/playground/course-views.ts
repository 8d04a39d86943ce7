// The course's data, as the playground's views. The page lists them before any data exists, so their columns are here.

/** Files that have a name in SQL. */
export interface View {
  readonly name: string;
  readonly format: "csv" | "json" | "parquet" | "avro" | "text";
  readonly path: string;
  readonly options: Readonly<Record<string, string>>;
  /** Without it, the files give the columns. */
  readonly schema?: string;
}

export interface CourseView extends View {
  readonly about: string;
  readonly columns: readonly string[];
}

/** The files' own names have spaces, which SQL would need in backticks. */
const TICKET_COLUMNS = `summons BIGINT, plate STRING, state STRING, plate_type STRING, issue_date DATE, violation_code INT,
  body STRING, make STRING, agency STRING, location INT, precinct INT, issuer INT, violation_time STRING, county STRING,
  house_number STRING, street STRING, law_section INT, color STRING, model_year INT, feet_from_curb INT`;

function csvView(name: string, about: string, path: string, schema: string, options = {}): CourseView {
  const columns = schema.split(",").map((column) => column.trim().split(" ")[0]);
  return { name, about, format: "csv", path, schema, options: { header: "true", ...options }, columns };
}

function starView(name: string, about: string, columns: string): CourseView {
  const path = `data/star/${name.replace(/^(fact|dim)_/, "")}`;
  return { name, about, format: "parquet", path, options: {}, columns: columns.split(" ") };
}

export const COURSE_VIEWS: readonly CourseView[] = [
  csvView("tickets", "Two million synthetic parking tickets, as CSV", "data/parking", TICKET_COLUMNS, {
    dateFormat: "MM/dd/yyyy",
  }),
  csvView("plate_types", "What each plate type means", "data/plate_types.csv", "plate_type STRING, description STRING"),
  starView(
    "fact_fines",
    "A star schema's facts: a fine for each ticket, as Parquet with a folder for each month",
    "summons date_key minute vehicle_key violation_key precinct_key agency_key officer amount days_to_pay month_key",
  ),
  starView("dim_vehicles", "Its one large dimension", "vehicle_key plate state plate_type make body color model_year"),
  starView("dim_dates", "Its calendar", "date_key date month_key year quarter month day day_name is_weekend holiday"),
  starView("dim_violations", "Its kinds of violation", "violation_key code description category by_camera base_fine"),
  starView("dim_precincts", "Its precincts", "precinct_key precinct borough"),
  starView("dim_agencies", "Its agencies", "agency_key agency_code agency"),
  {
    name: "ticket_events",
    about: "One ticket in twenty, as JSON with structs and arrays",
    format: "json",
    path: "data/events",
    options: {},
    columns: ["device", "issued", "minute", "place", "steps", "summons", "tags", "vehicle", "violation"],
  },
];

const LISTS_VIEWS = /\bshow\s+(tables|views)\b|\blistTables\b/i;

/** The views that code may use. Data takes seconds to generate, so a view is made only once some code names it. */
export function viewsNamedIn<V extends View>(code: string, views: readonly V[]): V[] {
  const words = new Set(code.toLowerCase().split(/\W+/));
  return views.filter(({ name }) => words.has(name) || LISTS_VIEWS.test(code));
}
