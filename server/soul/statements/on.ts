import type { Scanner } from "../../source/scanner.ts";
import type { Block } from "../parse/blocks.ts";
import type { StatementKind } from "../parse/statement.ts";
import { BYPASS } from "../tree.ts";

const CONFLICT = ["FIELD CONSTRAINT CONFLICT", "FCC"];
const UNSUPPORTED = [
  "ERROR",
  "ATTENTION",
  "ATTN",
  "FIND CONFLICT",
  "RECORD LOCKING CONFLICT",
  "MISSING FILE",
  "MISSING MEMBER",
];

function readOnCondition(scanner: Scanner): void {
  scanner.refuse(UNSUPPORTED, (condition) => `ON ${condition}`);
  scanner.expect(...CONFLICT);
}

const isUnit = ({ kind }: Block): boolean => kind === "ON";

export const on: StatementKind = {
  names: ["ON"],
  syntax: "ON FIELD CONSTRAINT CONFLICT\nstatements\nEND ON",
  summary:
    "From here on, runs when an update breaks UNIQUE or AT-MOST-ONE. It ends the request, unless it says BYPASS or JUMP TO.",
  parse(call) {
    const { scope, blocks, labels } = call.request;
    const isNested = blocks.has(isUnit);
    const block = Object.assign(call.open("ON"), { body: [], exit: labels.newTarget() });
    if (isNested) call.scanner.fail("an ON unit cannot hold another", call.start);
    readOnCondition(call.scanner);
    const unit = scope.units.push(block.body) - 1;
    call.act(({ onUnits }) => void Object.assign(onUnits, { onConflict: unit }));
  },
};

export const clearOn: StatementKind = {
  names: ["CLEAR ON"],
  syntax: "CLEAR ON FIELD CONSTRAINT CONFLICT",
  summary: "Puts an ON unit out of force.",
  parse(call) {
    readOnCondition(call.scanner);
    call.act(({ onUnits }) => void Object.assign(onUnits, { onConflict: undefined }));
  },
};

export const bypass: StatementKind = {
  names: ["BYPASS"],
  syntax: "BYPASS [PENDING STATEMENT]",
  summary: "Leaves an ON unit, and goes on after the statement that met the condition.",
  parse(call) {
    call.scanner.accept("PENDING STATEMENT");
    if (!call.request.blocks.has(isUnit)) call.scanner.fail("BYPASS belongs in an ON unit", call.start);
    call.emit({ kind: "jump", target: BYPASS });
  },
};
