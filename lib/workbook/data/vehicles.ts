import { Random, skewed, words } from "./random.js";

/** The 87 types of data/plate_types.csv, then two that tickets carry and the lookup lacks. */
export const PLATE_TYPES = words(`
  AGC AGR AMB ARG ATD ATV AYG BOB BOT CBS CCK CHC CLG CMB CME CMH COM CSP DLR FAR FPW GAC GSC GSM HAC HAM HIF HIR HIS
  HOU HSM IRP ITP JCA JCL JSC JWV LMA LMB LMC LOC LTR LUA MCD MCL MED MOT NLM NYA NYC NYS OMF OML OMO OMR OMS OMT OMV
  ORC ORG PAS PHS PPH PSD RGC RGL SCL SEM SNO SOS SPC SPO SRF SRN STA STG SUP THC TOW TRA TRC TRL USC USS VAS VPL WUG
  999 APP`);

const plateTypes = skewed(
  {
    ...{ PAS: 73.1, COM: 18.4, OMT: 3.7, OMS: 0.9, SRF: 0.9, IRP: 0.5, 999: 0.4, TRC: 0.25, OMR: 0.2, MOT: 0.2 },
    ...{ APP: 0.15, ORG: 0.15, CMB: 0.15, MED: 0.12, OML: 0.1, PSD: 0.1, SPO: 0.08, SCL: 0.06, TOW: 0.05, RGL: 0.05 },
  },
  PLATE_TYPES,
);

// 69 values: the states, DC, Canadian provinces, a few special codes, and the invalid 99.
const states = skewed(
  { NY: 78.4, NJ: 8.9, PA: 2.5, CT: 1.3, FL: 1.3, MA: 0.8 },
  words(`
    VA MD IN NC 99 GA TX AZ IL OH CA ME SC MI OK MN TN DE RI NH WA AL VT ON OR QB WI IA DC KY MS CO MO ID NM AR LA WV
    NV NE SD KS UT MT GV DP NS AK ND WY HI AB PR BC NB PE MB SK FO MX NT YT NF`),
);

const makes = skewed(
  { FORD: 12.4, TOYOT: 11, HONDA: 9.8, NISSA: 8, CHEVR: 7, FRUEH: 4 },
  words(`
    ME/BE BMW DODGE INTER JEEP GMC HYUND CHRYS LEXUS ACURA VOLKS INFIN SUBAR ISUZU MITSU LINCO AUDI MAZDA KIA CADIL
    HINO VOLVO MERCU BUICK ROVER MACK PONTI MINI KENWO PETER SATUR PORSC JAGUA SAAB SMART FIAT SUZUK YAMAH TESLA`),
);

const colours = skewed(
  { GY: 15, WH: 14, WHITE: 14, BK: 13, BLACK: 7, BL: 5, "": 1 },
  words("GREY RD BROWN SILVE BLUE RED GR TN GREEN YW OTHER BR TAN BLK GRAY GL MR GOLD YELLO OR"),
);

const carBodies = skewed({ SUBN: 43, "4DSD": 38, SDN: 5.5, "2DSD": 3.5, VAN: 3.5, PICK: 2, "": 0.5 }, ["CONV", "UTIL"]);
const truckBodies = skewed({ VAN: 58, DELV: 28, PICK: 5 }, words("UTIL TRAC REFG FLAT DUMP"));
const bodiesByType: Record<string, typeof carBodies | undefined> = {
  COM: truckBodies,
  IRP: truckBodies,
  TRC: skewed({ TRAC: 100 }),
  OMT: skewed({ "4DSD": 45, SUBN: 30, TAXI: 25 }),
  OMR: skewed({ BUS: 100 }),
  MOT: skewed({ MCY: 100 }),
};

// As in the city's data, an unknown year is written as 0.
const modelYears = skewed(
  { 0: 23 },
  Array.from({ length: 26 }, (_, age) => String(2015 - age)),
);

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const PLATE_IDS = 26 ** 3 * 10_000;
// The stride shares no factor with PLATE_IDS, so multiplying by it shuffles the ids and never repeats one.
const PLATE_STRIDE = 7_368_787;

export interface Vehicle {
  plateId: string;
  state: string;
  plateType: string;
  body: string;
  make: string;
  colour: string;
  year: string;
}

/** Derives vehicle number `index` from the seed. No vehicle is stored, so memory stays flat however big the fleet. */
export function vehicle(seed: number, index: number): Vehicle {
  const random = new Random(seed, index);
  const plateType = PLATE_TYPES[index] ?? plateTypes.draw(random);
  return {
    plateId: plateId(((index + 1) * PLATE_STRIDE + seed) % PLATE_IDS),
    state: states.draw(random),
    plateType,
    body: (bodiesByType[plateType] ?? carBodies).draw(random),
    make: makes.draw(random),
    colour: colours.draw(random),
    year: modelYears.draw(random),
  };
}

function plateId(number: number): string {
  const letter = (place: number): string => LETTERS[Math.floor(number / 10_000 / 26 ** place) % 26];
  return letter(2) + letter(1) + letter(0) + String(number % 10_000).padStart(4, "0");
}
