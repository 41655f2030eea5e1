import { DecodeError } from '#lib/core/bytes/byte-reader';
import { concatBytes } from '#lib/core/bytes/byte-writer';
import { type Fields, message, type MessageOf } from '#lib/protocols/imc/message';

/** Fills a message to the vehicle. */
const PIECE = 253;
/** Seconds between the timestamps of pieces of one message. The uid wraps, so further apart they are of two. */
const LIFETIME = 1800;
const MAX_SETS = 32;

export function fragment(frame: Uint8Array, uid: number): MessageOf<'MessagePart'>[] {
  const num_frags = Math.ceil(frame.length / PIECE);
  return Array.from({ length: num_frags }, (_, frag_number) =>
    message('MessagePart', {
      uid,
      frag_number,
      num_frags,
      data: frame.slice(PIECE * frag_number, PIECE * (frag_number + 1)),
    }),
  );
}

/** Puts fragments together, in any order and with repeats. It holds a bounded number of unfinished sets. */
export class Reassembler {
  private readonly sets = new Map<string, { time: number; pieces: Map<number, Uint8Array> }>();

  /** Returns the frame's bytes once its last piece has come. */
  add(
    source: number,
    time: number,
    { uid, frag_number, num_frags, data }: Fields<'MessagePart'>,
  ): Uint8Array | undefined {
    if (frag_number >= num_frags)
      throw new DecodeError(`it claims to be fragment ${frag_number + 1} of ${num_frags}`);
    const key = `${source}/${uid}/${num_frags}`;
    const known = this.sets.get(key);
    const set =
      known && Math.abs(known.time - time) <= LIFETIME
        ? known
        : { time, pieces: new Map<number, Uint8Array>() };
    set.pieces.set(frag_number, data);
    this.sets.delete(key);
    if (set.pieces.size === num_frags)
      return concatBytes([...set.pieces].sort(([a], [b]) => a - b).map(([, piece]) => piece));
    this.sets.set(key, set);
    for (const oldest of this.sets.keys()) if (this.sets.size > MAX_SETS) this.sets.delete(oldest);
    return undefined;
  }
}
