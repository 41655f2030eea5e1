import pLimit from 'p-limit';

/** Queries of observations wait their turn here, so that ingest and commands always find a database connection. */
export const inReadingQueue = pLimit(4);
