import { createHash } from 'node:crypto';

const FOR_ALL = 'HALOCLINE_MAVLINK_KEY';

/**
 * SHA-256 of a vehicle's signing key and then some bytes, or why it has no key. Keys come from the environment alone, so
 * that no campaign, journal or backup holds one. A passphrase is hashed, as MAVProxy and Mission Planner do.
 */
export function keyedHash(vehicle: string, env = process.env): ((bytes: Uint8Array) => Uint8Array) | string {
  const own = `${FOR_ALL}_${vehicle.toUpperCase().replace(/[^A-Z0-9]/g, '_')}`;
  const secret = [env[own], env[FOR_ALL]].find(Boolean);
  if (!secret) return `the gateway has no signing key. Set ${own} or ${FOR_ALL}, and start it again`;
  const key = /^[0-9a-f]{64}$/i.test(secret)
    ? Buffer.from(secret, 'hex')
    : createHash('sha256').update(secret).digest();
  return (bytes) => createHash('sha256').update(key).update(bytes).digest();
}
