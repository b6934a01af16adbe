import { FieldConflict, Refusal, StorageFailure } from "../../storage/errors.ts";
import { PatternError } from "../../storage/patterns/pattern-parser.ts";
import { messages } from "../messages/catalogue.ts";
import { textTooLong, UserError } from "../messages/user-error.ts";
import type { UserThread } from "./user-thread.ts";

/** The numbered message for an error after which the session goes on. Any other error is thrown again. */
export function toUserError(thread: UserThread, error: unknown): UserError {
  if (error instanceof UserError) return error;
  if (error instanceof FieldConflict) {
    return new UserError(
      error.holder === undefined ? messages.secondOccurrence : messages.nonUniqueValue,
      error.message,
    );
  }
  if (error instanceof PatternError) return new UserError(messages.badPattern, error.message);
  if (error instanceof RangeError && error.message === "Invalid string length") return textTooLong();
  if (error instanceof Refusal) return new UserError(messages.refused, error.message);
  if (!(error instanceof StorageFailure)) throw error;
  thread.online.log.error({ thread: thread.number, user: thread.userId }, error.message);
  return new UserError(messages.storageFailure, error.message);
}
