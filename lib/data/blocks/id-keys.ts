// Finds the blocks that may hold an id. Most ids count or tell the time, so a hundred in a row differ only at the end of
// their stem, and one key serves for them all. Keys are stored, so these rules cannot change.

/** The last two digits of a time's whole seconds, as in `file/1577836800.000/…`, or of the id itself. */
const STEM_END = /\d\d(?:\.\d+\/|$)/;
/** Fewer ids than this in a block are not worth a look at the block for every other id with their stem. */
const SHARED = 4;
/** A stem that leads to this many blocks gets no more, so that a look-up reads only so many. */
const CROWDED = 8;

/** The keys of a stem and of its ids are among so many in a row. */
export const RANGE = 2 ** 27;

export function rangeOf(key: number): number {
  return Math.floor(key / RANGE) * RANGE;
}

function stemOf(id: string): string | undefined {
  const end = id.search(STEM_END);
  return end < 0 ? undefined : id.slice(0, end);
}

/** Keys of 53 bits. The upper 26 are the stem's, which keeps the index's new entries close together. */
export class IdKeys {
  private readonly salt: number;
  private latest = { stem: '', key: NaN };

  constructor(campaign: string) {
    this.salt = hash(campaign, 0x811c9dc5, 0x01000193);
  }

  ofStem(stem: string): number {
    if (stem !== this.latest.stem || Number.isNaN(this.latest.key))
      this.latest = { stem, key: this.upper(stem) + this.lower(stem) };
    return this.latest.key;
  }

  ofId(id: string, stem: string | undefined): number {
    const upper = stem === undefined ? this.upper(id) : rangeOf(this.ofStem(stem));
    return upper + this.lower(id);
  }

  /** All that these ids may be filed under. */
  toFind(ids: Iterable<string>): number[] {
    const [keys, stems] = [[] as number[], new Set<string>()];
    for (const id of ids) {
      const stem = stemOf(id);
      if (stem !== undefined) stems.add(stem);
      keys.push(this.ofId(id, stem));
    }
    return keys.concat(Array.from(stems, (stem) => this.ofStem(stem)));
  }

  /**
   * What to file a block's ids under. `uses` counts the blocks under each key, and is kept up. Without it no stem is
   * used, as suits a few readings that more will follow.
   */
  toFile(ids: readonly string[], uses?: Map<number, number>): number[] {
    const stems = ids.map(stemOf);
    const counts = new Map<string | undefined, number>();
    for (const stem of stems) counts.set(stem, (counts.get(stem) ?? 0) + 1);
    const shared = new Map<string | undefined, number>();
    for (const [stem, count] of counts) {
      if (!uses || stem === undefined || count < SHARED) continue;
      const key = this.ofStem(stem);
      if ((uses.get(key) ?? 0) >= CROWDED) continue;
      uses.set(key, (uses.get(key) ?? 0) + 1);
      shared.set(stem, key);
    }
    const keys = [...shared.values()];
    stems.forEach((stem, k) => shared.has(stem) || keys.push(this.ofId(ids[k], stem)));
    return keys;
  }

  private upper(text: string): number {
    return (hash(text, this.salt, 0x85ebca6b) >>> 6) * RANGE;
  }

  private lower(text: string): number {
    return hash(text, ~this.salt, 0xc2b2ae35) >>> 5;
  }
}

function hash(text: string, seed: number, factor: number): number {
  let state = seed;
  for (let k = 0; k < text.length; k++)
    state = Math.imul(state ^ (state >>> 15) ^ text.charCodeAt(k), factor);
  return state;
}
