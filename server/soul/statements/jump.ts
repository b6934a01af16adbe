import { asNumber, constant, contentOf } from "../parse/conversion.ts";
import { comparison, readExpression } from "../parse/expression.ts";
import { KnockOn } from "../parse/labels.ts";
import type { StatementKind } from "../parse/statement.ts";
import type { Target } from "../tree.ts";
import { STOP } from "../tree.ts";

export const jump: StatementKind = {
  names: ["JUMP TO"],
  syntax: "JUMP TO label\nJUMP TO (label, ...) number",
  summary: "Goes on at a label, or at the nth of a list if there is an nth.",
  parse(call) {
    const { scanner, request } = call;
    const readTarget = (): Target => request.labels.readJumpTarget(scanner, request.blocks.loops);
    if (!scanner.accept("(")) return call.emit({ kind: "jump", target: readTarget() });
    const targets: Target[] = [];
    do targets.push(readTarget());
    while (scanner.expect(",", ")") === ",");
    const variable = request.scope.newVariable();
    const operand = asNumber(readExpression(request, scanner));
    call.emit({ kind: "assign", variable, value: { kind: "cut", type: "number", operand, places: 0 } });
    const branches = targets.map((target, index) => ({
      place: call.place,
      condition: comparison("=", contentOf(variable), constant(index + 1)),
      body: [call.at({ kind: "jump", target })],
    }));
    call.emit({ kind: "if", branches });
  },
};

export const loopEnd: StatementKind = {
  names: ["LOOP END"],
  syntax: "LOOP END",
  summary: "Leaves the innermost FOR or REPEAT loop.",
  parse(call) {
    const target = call.request.blocks.loop?.exit;
    if (!target && call.request.lostTrack) throw new KnockOn();
    call.emit({ kind: "jump", target: target ?? call.scanner.fail("there is no loop to leave", call.start) });
  },
};

export const stop: StatementKind = {
  names: ["STOP"],
  syntax: "STOP",
  summary: "Ends the request as its END would.",

  parse: (call) => call.emit({ kind: "jump", target: STOP }),
};
