import type { Scanner } from "../../source/scanner.ts";
import { readExpression } from "../parse/expression.ts";
import { acceptReference, VARIABLE } from "../parse/reference.ts";
import { FLOAT, LONGSTRING, type VariableType, variableType } from "../parse/scope.ts";
import type { StatementCall, StatementKind } from "../parse/statement.ts";
import { MOST_PLACES } from "../runtime/arithmetic.ts";
import type { Places } from "../tree.ts";

const LONGEST_STRING = 255;
const TYPES = ["STRING", "FIXED", "FLOAT", "LONGSTRING"] as const;

/** After DP. */
export function readPlaces(scanner: Scanner): Places {
  return scanner.accept("*") ? "any" : scanner.integer("DP", 0, MOST_PLACES);
}

function readType({ scanner, request }: StatementCall): VariableType {
  const { VLEN, VDP } = request.scope.settings;
  scanner.refuse(["OBJECT"]);
  const name = scanner.accept(...TYPES) ?? (scanner.sees("LEN") ? "STRING" : scanner.expected(TYPES.join(" or ")));
  if (name === "FLOAT") return FLOAT;
  if (name === "LONGSTRING") return LONGSTRING;
  if (name === "FIXED")
    return variableType("number", scanner.accept("DP") ? scanner.integer("DP", 0, MOST_PLACES) : VDP);
  if (VLEN === 0 && !scanner.sees("LEN")) scanner.expected("LEN, because VLEN is 0");
  const length = scanner.accept("LEN") ? scanner.integer("LEN", 1, LONGEST_STRING) : VLEN;
  return variableType("string", scanner.accept("DP") ? readPlaces(scanner) : VDP, length);
}

function declare(call: StatementCall): void {
  const { scanner } = call;
  const { scope } = call.request;
  const start = scanner.position;
  const name = scanner.acceptPattern(VARIABLE) ?? scanner.expected("a %variable");
  if (scope.has(name)) scanner.fail(`${name} has been declared or used already`, start);
  scanner.accept("IS");
  scope.declare(name, readType(call));
  scanner.refuse(["ARRAY", "INITIAL", "STATIC", "COMMON", "GLOBAL", "NO FIELD SAVE", "NO FS"]);
}

export const declaration: StatementKind = {
  names: ["DECLARE", "VARIABLE"],
  syntax: "[DECLARE] %variable IS {STRING [LEN n] [DP {n | *}] | FIXED [DP n] | FLOAT | LONGSTRING}",
  summary: "Gives a %variable its type.",
  parse: declare,
};

export const variablesAre: StatementKind = {
  names: ["VARIABLES ARE"],
  syntax: "VARIABLES ARE {type | UNDEFINED}",
  summary: "Sets the type of undeclared %variables.",
  parse(call) {
    call.request.scope.implicitType = call.scanner.accept("UNDEFINED") ? undefined : readType(call);
  },
};

export const assignment: StatementKind = {
  names: ["%"],
  syntax: "%variable = expression\n%screen:item = expression",
  summary: "Assigns a value.",
  parse(call) {
    const { scanner, request, start } = call;
    scanner.position = start;
    const isDeclaration = scanner.acceptPattern(VARIABLE) && scanner.sees("IS", "LEN", "OBJECT", ...TYPES);
    scanner.position = start;
    if (isDeclaration) return declare(call);
    const target = acceptReference(request, scanner) ?? scanner.expected("a %variable");
    const assign = target.assign ?? scanner.fail("this item is set by the user's reply, and can only be read", start);
    scanner.expect("=");
    call.emit(assign(readExpression(request, scanner)));
  },
};
