import type { z } from 'zod';
import type { Page } from '#lib/api/views';
import { text } from '#lib/core/schema/values';
import { pageQuery, toPage } from './paging.js';

export const byName = pageQuery({}).extend({ cursor: text(64).optional() });

interface Selection {
  where: { name: { gt: string } };
  orderBy: { name: 'asc' };
  take: number;
}

/** A page of a table whose key is a name. */
export async function pageByName<Row extends { name: string }, Item>(
  { cursor = '', limit }: z.output<typeof byName>,
  find: (selection: Selection) => Promise<Row[]>,
  toItem: (row: Row) => Item,
): Promise<Page<Item>> {
  const rows = await find({ where: { name: { gt: cursor } }, orderBy: { name: 'asc' }, take: limit + 1 });
  return toPage(rows, limit, (row) => row.name, toItem);
}
