/** The request is sound, and may be made again shortly. */
export class Unavailable extends Error {}

/** Prisma's codes for a server that it cannot reach or has lost, Node's, and PostgreSQL's own for going away. */
const OUTAGE_CODE =
  /^(P1001|P1002|P1008|P1017|P2024|P2028|ECONN\w+|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN|08\w{3}|57P0[123]|25P03)$/;
/** The driver gives these no code. */
const OUTAGE_TEXT =
  /Connection terminated|connection error and is not queryable|timeout exceeded when trying to connect|reach database server|closed the connection|the database system is|terminating connection/;

/** Whether an error comes from losing the database, rather than from what was asked of it. */
export function isOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return (
    OUTAGE_CODE.test(String(Reflect.get(error, 'code'))) ||
    OUTAGE_TEXT.test(error.message) ||
    isDiskFull(error)
  );
}

export function isDiskFull(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return /\b53100\b|No space left on device/.test(`${String(Reflect.get(error, 'code'))} ${error.message}`);
}
