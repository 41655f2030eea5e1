import type { MavType } from '#lib/protocols/mavlink/message';
import type { ReceivedPacket } from '#lib/protocols/mavlink/packet';

/** A packet's count wraps at 256. It is taken to be behind the newest if by less than this, and within so many seconds. */
const BEHIND = { count: 64, seconds: 3 };

/** Puts one sender's datagrams in order, to tell which reports are out of date. */
export class PacketOrder {
  /** Counted without wrapping. */
  private newest = { place: 0, at: -Infinity };
  private readonly places = new Map<MavType, number>();

  /** Whether a newer report of its type has come, or a newer heartbeat. An answer to a question is good whenever it comes. */
  isOvertaken({ sequence, message: { type, fields } }: ReceivedPacket, now: number): boolean {
    const { newest, places } = this;
    const behind = (newest.place - sequence) & 0xff;
    const isBehind = behind < BEHIND.count && now - newest.at < BEHIND.seconds;
    const place = newest.place - behind + (isBehind ? 0 : 256);
    if (!isBehind) this.newest = { place, at: now };
    if ('target_system' in fields) return false;
    if (place < Math.max(places.get(type) ?? 0, places.get('HEARTBEAT') ?? 0)) return true;
    places.set(type, place);
    return false;
  }
}
