import { Prisma } from './generated/client.js';

/**
 * `campaign = name`, with the name hidden from the planner. Its statistics lag behind a table that grows fast, and
 * would have it think that a new campaign has one row, and so scan all of it for every look-up.
 */
export function ofCampaign(name: string): Prisma.Sql {
  return Prisma.sql`campaign = (SELECT ${name}::text)`;
}
