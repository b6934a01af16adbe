/** Long work that yields wherever its caller may let others run. It holds no page address across a yield. */
export type Steps<Result = void> = Generator<undefined, Result, unknown>;

/** Runs the work to its end, with nothing in between. */
export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
