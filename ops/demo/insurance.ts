/** A motor insurer's files, generated. The clients' and agents' names are those of trees and birds. */
import type { FieldAttribute } from "../../storage/fields/field-definition.ts";
import { Random } from "./random.ts";

/** An array is a field that occurs several times. */
export type DemoRecord = Record<string, string | number | readonly string[]>;

export interface DemoFile {
  readonly fields: Record<string, readonly FieldAttribute[]>;
  readonly records: DemoRecord[];
}

export const DEMO_FILES = ["CLIENTS", "VEHICLES", "CLAIMS"] as const;

const POLICIES = 1500;
const FIRST_POLICY = 100_001;
const FIRST_DRIVER = 500_001;
const FIRST_CLAIM = 700_001;

const words = (text: string): string[] => text.split(/,\s*/);

const FAMILIES =
  words(`ACACIA, ALDER, ASPEN, BALSA, BANYAN, BEECH, BIRCH, CEDAR, CYPRESS, DOGWOOD, EBONY, ELDER, GINKGO,
  HAWTHORN, HAZEL, HEMLOCK, HICKORY, HOLLY, JUNIPER, LARCH, LAUREL, LINDEN, MAGNOLIA, MAPLE, MYRTLE, OLIVE, POPLAR,
  QUINCE, REDWOOD, ROWAN, SEQUOIA, SPRUCE, SYCAMORE, TAMARACK, TUPELO, WALNUT, WILLOW, YEW`);
const AGENTS = words("AVOCET, CURLEW, EGRET, HERON, KESTREL, OSPREY, PLOVER, WREN");
const PLACES = words(`AUSTIN/TEXAS, BOSTON/MASSACHUSETTS, COLUMBUS/OHIO, DAYTON/OHIO, DENVER/COLORADO, EL PASO/TEXAS,
  FRESNO/CALIFORNIA, MIAMI/FLORIDA, NORFOLK/VIRGINIA, RICHMOND/VIRGINIA, SAN DIEGO/CALIFORNIA, TAMPA/FLORIDA`);
const CARS =
  words(`FORD/FIESTA/4DR, FORD/MUSTANG/2DR, FORD/TRANSIT/VAN, HONDA/CIVIC/4DR, HONDA/ODYSSEY/VAN, MAZDA/MIATA/2DR,
  SUBARU/OUTBACK/WAGON, TOYOTA/COROLLA/4DR, TOYOTA/TACOMA/PICKUP, VOLVO/V70/WAGON`);
const COLORS = words("BLACK, BLUE, GREEN, GREY, RED, SILVER, WHITE");
const MISHAPS =
  words(`COLLISION/Reversed into a bollard, COLLISION/Hit from behind at a light, FIRE/Fire in the engine bay,
  GLASS/Stone through the windshield, THEFT/Taken from the driveway, THEFT/Wheels removed overnight, WEATHER/Hail on the roof`);

const KEY: FieldAttribute[] = ["KEY"];
const CATEGORY: FieldAttribute[] = ["KEY", "FRV"];
const NUMBER: FieldAttribute[] = ["ORDERED NUMERIC"];

export function generateInsurance(): Record<(typeof DEMO_FILES)[number], DemoFile> {
  const CLIENTS: DemoFile = {
    records: [],
    fields: {
      RECTYPE: KEY,
      "POLICY NO": KEY,
      FULLNAME: ["ORDERED CHARACTER"],
      CITY: CATEGORY,
      STATE: CATEGORY,
      AGENT: CATEGORY,
      "TOTAL PREMIUM": ["NUMERIC RANGE"],
      "DRIVER ID": ["ORDERED NUMERIC", "UNIQUE"],
      SEX: KEY,
      "DATE OF BIRTH": NUMBER,
      INCIDENT: KEY,
      "INCIDENT DATE": [],
    },
  };
  const VEHICLES: DemoFile = {
    records: [],
    fields: {
      VIN: ["ORDERED CHARACTER", "UNIQUE"],
      "OWNER POLICY": KEY,
      MAKE: CATEGORY,
      MODEL: KEY,
      BODY: [],
      YEAR: NUMBER,
      COLOR: KEY,
      "VEHICLE PREMIUM": [],
    },
  };
  const CLAIMS: DemoFile = {
    records: [],
    fields: {
      RECTYPE: KEY,
      "CLAIM NO": ["ORDERED NUMERIC", "UNIQUE"],
      "POLICY NO": KEY,
      "CLAIM DATE": NUMBER,
      "CLAIM TYPE": CATEGORY,
      "CLAIM STATUS": KEY,
      AMOUNT: NUMBER,
      DESCRIPTION: [],
      "LAST CLAIM NO": [],
    },
  };

  const random = new Random(204);
  let driver = FIRST_DRIVER;
  for (let policy = FIRST_POLICY; policy < FIRST_POLICY + POLICIES; policy++) {
    const vehicles = several(random.between(1, 3), (index) => vehicleOf(random, policy, index));
    const family = random.pick(FAMILIES);
    const names = several(random.between(1, 3), () => `${family}, ${initial(random)}. ${initial(random)}.`);
    const [CITY = "", STATE = ""] = random.pick(PLACES).split("/");
    const premium = vehicles.reduce((sum, vehicle) => sum + Number(vehicle["VEHICLE PREMIUM"]), 0);
    CLIENTS.records.push(
      {
        RECTYPE: "POLICYHOLDER",
        "POLICY NO": policy,
        FULLNAME: names[0]!,
        CITY,
        STATE,
        AGENT: random.pick(AGENTS),
        "TOTAL PREMIUM": premium,
      },
      ...names.map((FULLNAME) => ({
        RECTYPE: "DRIVER",
        "POLICY NO": policy,
        FULLNAME,
        STATE,
        ...driverOf(random, driver++),
      })),
    );
    VEHICLES.records.push(...vehicles);
    if (random.between(1, 3) === 1) CLAIMS.records.push(claimOf(random, policy, FIRST_CLAIM + CLAIMS.records.length));
  }
  CLAIMS.records.push({ RECTYPE: "CONTROL", "LAST CLAIM NO": FIRST_CLAIM + CLAIMS.records.length - 1 });
  return { CLIENTS, VEHICLES, CLAIMS };
}

function several<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function initial(random: Random): string {
  return random.pick([..."ABCDEFGHJKLMNPRSTW"]);
}

function driverOf(random: Random, id: number): DemoRecord {
  const incidents = random.pick([0, 0, 0, 1, 1, 2, 3]);
  return {
    "DRIVER ID": id,
    SEX: random.pick(["F", "M"]),
    "DATE OF BIRTH": random.date(1945, 2006),
    INCIDENT: several(incidents, () => random.pick(["ACCIDENT", "PARKING", "SIGNAL", "SPEEDING"])),
    "INCIDENT DATE": several(incidents, () => random.date(2023, 2025)).sort(),
  };
}

function vehicleOf(random: Random, policy: number, index: number): DemoRecord {
  const [MAKE = "", MODEL = "", BODY = ""] = random.pick(CARS).split("/");
  return {
    VIN: `${MAKE.slice(0, 3)}${policy}${index + 1}`,
    "OWNER POLICY": policy,
    MAKE,
    MODEL,
    BODY,
    YEAR: random.between(2002, 2025),
    COLOR: random.pick(COLORS),
    "VEHICLE PREMIUM": random.between(180, 1400),
  };
}

function claimOf(random: Random, policy: number, number: number): DemoRecord {
  const [type = "", DESCRIPTION = ""] = random.pick(MISHAPS).split("/");
  return {
    RECTYPE: "CLAIM",
    "CLAIM NO": number,
    "POLICY NO": policy,
    "CLAIM DATE": random.date(2023, 2025),
    "CLAIM TYPE": type,
    "CLAIM STATUS": random.pick(["OPEN", "SETTLED", "SETTLED", "SETTLED", "REFUSED"]),
    AMOUNT: (random.between(9000, 1_200_000) / 100).toFixed(2),
    DESCRIPTION,
  };
}
