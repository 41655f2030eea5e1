import { concatBytes } from '#lib/core/bytes/byte-writer';

/** A link id, a 48-bit timestamp, and 48 bits of the hash. */
export const SIGNATURE_SIZE = 13;
const HASH_SIZE = 6;
/** Timestamps count from the start of 2015, so many to the second. */
const [EPOCH, TICKS] = [1_420_070_400, 100_000];
/** Seconds by which the first packet from a sender may be behind. */
const OLDEST = 60;

/** MAVLink 2 signing, for one link. `hash` is SHA-256 of the key and then the bytes. */
export class Signer {
  private timestamp = 0;
  /** The latest timestamp from each system, component and link. */
  private readonly streams = new Map<string, number>();

  constructor(
    private readonly hash: (bytes: Uint8Array) => Uint8Array,
    private readonly now: () => number,
  ) {}

  sign(packet: Uint8Array): Uint8Array {
    const stamp = (this.timestamp = this.present() + 1);
    const tail = Uint8Array.from({ length: 7 }, (_, k) =>
      k === 0 ? 0 : Math.floor(stamp / 256 ** (k - 1)) % 256,
    );
    const covered = concatBytes([packet, tail]);
    return concatBytes([covered, this.hash(covered).subarray(0, HASH_SIZE)]);
  }

  /** An `old` packet has the right key, but may have been recorded and played again. */
  check(packet: Uint8Array | undefined): 'good' | 'unsigned' | 'forged' | 'old' {
    if (!packet) return 'unsigned';
    const due = this.hash(packet.subarray(0, -HASH_SIZE));
    if (packet.subarray(-HASH_SIZE).reduce((differs, byte, k) => differs | (byte ^ due[k]), 0))
      return 'forged';
    const [link, ...digits] = packet.subarray(-SIGNATURE_SIZE, -HASH_SIZE);
    const stamp = digits.reduceRight((sum, digit) => 256 * sum + digit, 0);
    const stream = [packet[5], packet[6], link].join();
    if (stamp <= (this.streams.get(stream) ?? this.present() - OLDEST * TICKS)) return 'old';
    this.streams.set(stream, stamp);
    // A boat whose clock is ahead would take ours for old.
    this.timestamp = Math.max(this.timestamp, stamp);
    return 'good';
  }

  private present(): number {
    return Math.max(this.timestamp, Math.floor((this.now() - EPOCH) * TICKS));
  }
}
