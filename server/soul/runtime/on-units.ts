import { FieldConflict } from "../../../storage/errors.ts";
import type { Task } from "../../scheduler/task.ts";
import type { Target } from "../tree.ts";
import { BYPASS, STOP } from "../tree.ts";
import type { Request } from "./request.ts";

/** Leaves an ON unit, and all loops, for a label of the request or for its end. */
export class JumpFromUnit {
  readonly target: Target;

  constructor(target: Target) {
    this.target = target;
  }
}

/** The ON units that a request has put in force. A unit runs inside the statement that met its condition. */
export class OnUnits {
  /** The unit for ON FIELD CONSTRAINT CONFLICT, by its place among the request's units. */
  onConflict: number | undefined;
  /** While that unit runs. */
  conflict: { readonly cause: FieldConflict; readonly statement: string } | undefined;
  readonly #request: Request;

  constructor(request: Request) {
    this.#request = request;
  }

  /** For an error of an update, which has been taken back. It returns only if a unit says BYPASS. */
  *handle(error: unknown, statement: string): Task {
    if (!(error instanceof FieldConflict) || this.onConflict === undefined || this.conflict) throw error;
    const request = this.#request;
    this.conflict = { cause: error, statement };
    try {
      const target = yield* request.compiled.units[this.onConflict]!(request, 0);
      if (target !== BYPASS) throw new JumpFromUnit(target || STOP);
    } finally {
      this.conflict = undefined;
    }
  }
}
