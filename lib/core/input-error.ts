/** A fault in what a user gave us. Its message is shown as it stands, without a stack trace. */
export class InputError extends Error {
  override name = 'InputError';
}

export function messageOf(error: unknown): string {
  // A refused connection to a name with several addresses has an empty message of its own.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** What lies behind a failed `fetch`, whose own message says nothing. */
export function underlyingError(error: unknown): unknown {
  return error instanceof Error ? (error.cause ?? error) : error;
}
