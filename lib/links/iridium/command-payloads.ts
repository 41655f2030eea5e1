import type { CommandRecord } from '#lib/fleet/commanding/commands';
import { commandMessage, requestId } from '#lib/links/imc/command-message';
import { ANY_ENTITY, SHORE, SYNC } from '#lib/protocols/imc/constants';
import { encodeFrame } from '#lib/protocols/imc/frame';
import { fragment } from '#lib/protocols/iridium/fragments';
import { encodePayload, MAX_MT } from '#lib/protocols/iridium/sbd-payload';

/** Seconds. A vehicle drops an IMC message whose own timestamp is older than this. */
export const MAX_AGE = 1200;
/** A text command that changes nothing. */
export const WITHDRAWAL = 'pos';

/** The last moment at which the vehicle would obey a copy sent at `sentAt`. */
export function deliveryDeadline({ type, expiresAt = Infinity }: CommandRecord, sentAt: number): number {
  return type === 'abort' ? Infinity : Math.min(sentAt + MAX_AGE, expiresAt);
}

/** The messages that carry a command. They are dated back, so that the vehicle itself drops them once it has expired. */
export function commandPayloads(
  command: CommandRecord,
  destination: number,
  now: number,
  skew = 0,
): Uint8Array[] {
  const envelope = { source: SHORE.src, destination };
  // A text command has no timestamp, so it is still obeyed after a long dive.
  if (command.type === 'abort') return [encodePayload({ ...envelope, kind: 'command', text: 'abort' })];
  // Only a slow clock is allowed for. If a fast one were put right meanwhile, the command would outlive its expiry.
  const time = Math.max(0, Math.floor(deliveryDeadline(command, now) - MAX_AGE + Math.min(0, skew)));
  const message = commandMessage(command);
  const whole = encodePayload({ ...envelope, kind: 'imc', time, message });
  if (whole.length <= MAX_MT) return [whole];
  const frame = encodeFrame(
    { ...SHORE, sync: SYNC.lsts, littleEndian: true, time: now, dst: destination, dstEntity: ANY_ENTITY },
    message,
  );
  // The uid follows the time too, so that the pieces of two copies are not mixed.
  const parts = fragment(frame, (requestId(command) + Math.floor(now)) & 0xff);
  return parts.map((part) => encodePayload({ ...envelope, kind: 'imc', time, message: part }));
}
