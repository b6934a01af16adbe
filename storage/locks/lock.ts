export type LockMode = "share" | "exclusive";

/** A user, as far as locks are concerned. Its own locks never stand in its way. */
export class LockOwner {
  /** Says who this is, in messages. */
  readonly describe: () => string;
  /** While the owner waits: those who hold what it wants. */
  waitingFor: (() => LockOwner[]) | undefined;

  constructor(describe: () => string) {
    this.describe = describe;
  }
}

export interface Lock {
  release(): void;
}

/** A refused request for a lock. It may be tried again. */
export interface Conflict {
  readonly file: string;
  /** One of the records in question, and who holds it. */
  readonly record: number;
  readonly holder: LockOwner;
  /** For messages, if what is held is no record. */
  readonly subject?: string;
  /** Waiting would never end: a holder waits, perhaps through others, for the one who asked. */
  isDeadlock(): boolean;
  /**
   * Calls `wake` once, when the request could be granted; waiters are woken in the order in which they came.
   * Returns a function that ends the wait, and which must be called in any case.
   */
  await(wake: () => void): () => void;
}
