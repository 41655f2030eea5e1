import pLimit from 'p-limit';
import type { Block } from '#lib/data/blocks/block';
import type { Head } from '#lib/data/blocks/head';
import type { Selection } from '#lib/data/selections/selection';
import { Selector } from '#lib/data/selections/selector';
import type { Transaction } from '#services/control/store/database/database';
import { inPages, loadBlocks } from '../blocks/read-blocks.js';
import { divesFor } from '../tracks/dive-store.js';

/** Queries of observations wait their turn here, so that ingest and commands always find a database connection. */
export const inReadingQueue = pLimit(4);

export async function selectorOf(tx: Transaction, campaign: string, selection: Selection): Promise<Selector> {
  return new Selector(selection, await divesFor(tx, campaign, selection.positions));
}

/** Blocks in pages of about so many readings. The database reads the next while the caller works on one. */
export async function* scan(
  tx: Transaction,
  campaign: string,
  heads: readonly Head[],
  readings?: number,
): AsyncGenerator<{ blocks: { head: Head; block: Block }[]; next: Head | undefined }> {
  const pages = [...inPages(heads, readings)];
  const load = (k: number): ReturnType<typeof loadBlocks> => {
    const loading = inReadingQueue(() => loadBlocks(tx, campaign, pages.at(k) ?? []));
    // The caller may stop before it gets there.
    loading.catch(() => undefined);
    return loading;
  };
  let loading = load(0);
  for (const [k, page] of pages.entries()) {
    const [current, following] = [loading, load(k + 1)];
    loading = following;
    yield {
      blocks: (await current).map(({ block }, n) => ({ head: page[n], block })),
      next: pages.at(k + 1)?.[0],
    };
  }
}
