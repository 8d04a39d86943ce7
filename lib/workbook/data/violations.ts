import { Distribution, type Random, skewed, words } from "./random.js";

const codes = skewed(
  {
    21: 14.1,
    36: 11.6,
    38: 10.8,
    14: 8.4,
    37: 6.2,
    20: 5.6,
    46: 5.3,
    71: 5,
    40: 4.8,
    7: 4.6,
    19: 2.7,
    70: 2.4,
    5: 1.2,
  },
  [...new Set([...words("16 69 31 50 47 74 42 51 48"), ...Array.from({ length: 100 }, (_, code) => String(code))])],
);

// Cameras write the tickets with these codes, 17.4% of all. Such a ticket has no location and no officer, which gives
// the lessons a null key and a hot key.
export const CAMERA_LAW_SECTIONS: Record<string, string | undefined> = { 36: "1180", 7: "1111", 5: "1111" };

export const BOROUGHS = [
  {
    name: "Manhattan",
    county: "NY",
    share: 41,
    precincts: "19 18 14 13 1 20 17 6 10 5 9 24 34 23 7 33 25 28 26 30 32",
    streets: "Broadway,3rd Ave,5th Ave,Madison Ave,Lexington Ave,2nd Ave,1st Ave,7th Ave,Amsterdam Ave,Canal St",
    numbered: (number: string) => `W ${number} St`,
  },
  {
    name: "Brooklyn",
    county: "K",
    share: 24,
    precincts: "84 70 61 78 66 90 68 62 72 67 77 71 94 79 75 88 60 76 83 63 73 81 69",
    streets: "Flatbush Ave,Myrtle Ave,Nostrand Ave,Atlantic Ave,Fulton St,Kings Hwy,Bedford Ave,Court St",
    numbered: (number: string) => `E ${number} St`,
  },
  {
    name: "Queens",
    county: "Q",
    share: 22,
    precincts: "114 109 115 112 108 104 107 103 110 102 106 105 111 113 101 100",
    streets: "Queens Blvd,Roosevelt Ave,Jamaica Ave,Steinway St,Northern Blvd,Main St,Hillside Ave",
    numbered: (number: string) => `${number} Ave`,
  },
  {
    name: "Bronx",
    county: "BX",
    share: 12,
    precincts: "52 46 44 43 49 40 47 50 45 48 41 42",
    streets: "Grand Concourse,White Plains Rd,Jerome Ave,E Tremont Ave,Westchester Ave,Webster Ave",
    numbered: (number: string) => `E ${number} St`,
  },
  {
    name: "Staten Island",
    county: "R",
    share: 1,
    precincts: "120 122 121 123",
    streets: "Hylan Blvd,Victory Blvd,Bay St,Forest Ave,Richmond Ave",
    numbered: (number: string) => `${number} St`,
  },
];

function ordinal(number: number): string {
  const isTeen = Math.floor(number / 10) % 10 === 1;
  if (isTeen) return `${number}th`;
  return number + (["th", "st", "nd", "rd"][number % 10] ?? "th");
}

const boroughs = new Distribution(
  BOROUGHS.map(({ county, share, precincts, streets, numbered }) => {
    const sideStreets = Array.from({ length: 150 }, (_, index) => numbered(ordinal(index + 1)));
    const borough = {
      county,
      precincts: skewed({}, words(precincts)),
      streets: skewed({}, [...streets.split(","), ...sideStreets]),
    };
    return [borough, share] as const;
  }),
);

const agencies = skewed({ T: 87.5, P: 9, S: 2.3, X: 1.1, K: 0.1 });
const feetFromCurb = skewed({ 0: 97 }, words("5 6 1 3 4 7 2 8 9 10"));

// Tickets in each hour from midnight: street cleaning in the morning, meters around noon.
const HOURLY = [3, 4, 3, 2, 2, 4, 11, 25, 47, 55, 45, 53, 46, 48, 42, 29, 25, 20, 11, 3, 5, 6, 4, 3];
const twoDigits = (number: number): string => String(number).padStart(2, "0");
const times = new Distribution(
  HOURLY.flatMap((weight, hour) =>
    Array.from({ length: 60 }, (_, minute) => {
      return [`${twoDigits(hour % 12 || 12)}${twoDigits(minute)}${hour < 12 ? "A" : "P"}`, weight] as const;
    }),
  ),
);

/** The days of a year as MM/dd/yyyy, with quiet weekends. */
export function issueDates(year: number): Distribution<string> {
  const byWeekday = [3, 9, 10, 10, 10, 10, 7];
  const days = Array.from({ length: 366 }, (_, day) => new Date(Date.UTC(year, 0, day + 1)));
  return new Distribution(
    days
      .filter((day) => day.getUTCFullYear() === year)
      .map((day) => [
        `${twoDigits(day.getUTCMonth() + 1)}/${twoDigits(day.getUTCDate())}/${year}`,
        byWeekday[day.getUTCDay()],
      ]),
  );
}

/** What happened, where, and who saw it. An empty string is a null. */
export interface Violation {
  code: string;
  agency: string;
  location: string;
  precinct: string;
  issuerCode: number;
  time: string;
  county: string;
  houseNumber: string;
  street: string;
  lawSection: string;
  feetFromCurb: string;
}

export function violation(random: Random): Violation {
  const code = codes.draw(random);
  const cameraLaw = CAMERA_LAW_SECTIONS[code];
  const borough = boroughs.draw(random);
  const precinct = borough.precincts.draw(random);
  return {
    code,
    agency: cameraLaw ? "V" : agencies.draw(random),
    location: cameraLaw ? "" : precinct,
    precinct: cameraLaw ? "0" : precinct,
    issuerCode: cameraLaw || random.next() < 0.007 ? 0 : 340_000 + random.below(25_000),
    time: times.draw(random),
    county: cameraLaw ? "" : borough.county,
    houseNumber: cameraLaw ? "" : String(1 + random.below(2500)),
    street: borough.streets.draw(random),
    lawSection: cameraLaw ?? "408",
    feetFromCurb: cameraLaw ? "0" : feetFromCurb.draw(random),
  };
}
