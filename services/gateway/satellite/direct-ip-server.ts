import { BlockList, createServer, isIP, type Socket } from 'node:net';
import { DecodeError } from '#lib/core/bytes/byte-reader';
import { concatBytes } from '#lib/core/bytes/byte-writer';
import { InputError, messageOf } from '#lib/core/input-error';
import {
  decodeMobileOriginated,
  messageLength,
  MO_CONFIRMATION,
  type MobileOriginated,
} from '#lib/protocols/iridium/direct-ip';
import type { Endpoint } from '#runtime/network/rpc/rpc-server';
import { listen } from '#runtime/system/ports';
import type { Closable } from '#runtime/service/teardown';
import type { DeliverSatellite } from './deliver.js';
import type { Refusals } from './refusals.js';
import type { Unclaimed } from './unclaimed.js';

/** Milliseconds. */
const [TIMEOUT, STRANGER_TIMEOUT] = [30_000, 1000];

/** The one message of a connection. Its length has 16 bits, which bounds what is held. */
export async function readDirectIp(socket: Socket): Promise<Uint8Array> {
  let bytes: Uint8Array = new Uint8Array();
  for await (const chunk of socket.iterator({ destroyOnReturn: false })) {
    bytes = concatBytes([bytes, chunk as Buffer]);
    if (bytes.length >= (messageLength(bytes) ?? Infinity)) return bytes;
  }
  throw new DecodeError(`the connection closed after ${bytes.length} bytes`);
}

interface Reception {
  deliver: DeliverSatellite;
  unclaimed: Unclaimed;
  refusals: Pick<Refusals, 'note'>;
}

/**
 * Iridium waits for a confirmation only if the account asks it to. Without one a refused message is gone, and with one it
 * holds up all that come after it. So whatever cannot be delivered is kept aside, and confirmed.
 */
async function take(bytes: Uint8Array, { deliver, unclaimed, refusals }: Reception): Promise<void> {
  let message: MobileOriginated | undefined;
  let reason: string;
  try {
    message = decodeMobileOriginated(bytes);
    if (!message.isTransferred || (await deliver(message))) return;
    reason = `No vehicle has the IMEI ${message.imei}. It is stored once one has.`;
  } catch (error) {
    reason = message
      ? `${messageOf(error)} It is stored as soon as it can be.`
      : `It cannot be decoded: ${messageOf(error)}.`;
  }
  await unclaimed.keep(bytes, message);
  const text = `A DirectIP message is kept aside in ${unclaimed.folder}. ${reason}`;
  refusals.note({ imei: message?.imei, isTrusted: true, message: text });
}

/** Takes Iridium's calls. DirectIP has no authentication, so only the addresses in `from` are heard. */
export async function startDirectIpServer(
  { host, port }: Endpoint,
  from: string,
  reception: Reception,
): Promise<Closable> {
  const allowed = allowList(from);
  const answer = async (socket: Socket, source: string, isTrusted: boolean): Promise<void> => {
    let bytes: Uint8Array | undefined;
    try {
      bytes = await readDirectIp(socket);
      if (!isTrusted) throw new Error(`${source} is not in HALOCLINE_DIRECTIP_FROM`);
      await take(bytes, reception);
      socket.end(MO_CONFIRMATION);
    } catch (error) {
      // A call with nothing in it is a check that the port is open.
      if (socket.bytesRead > 0) {
        const message = `A DirectIP call was refused: ${messageOf(error)}.`;
        reception.refusals.note({ imei: bytes && imeiIn(bytes), isTrusted, message });
      }
      socket.destroy();
    }
  };
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    const source = socket.remoteAddress ?? '';
    const isTrusted = allowed.check(source, familyOf(source));
    // A stranger is heard out only to learn whether it names one of our modems.
    const deadline = setTimeout(() => socket.destroy(), isTrusted ? TIMEOUT : STRANGER_TIMEOUT);
    socket.on('error', () => undefined).on('close', () => clearTimeout(deadline));
    void answer(socket, source, isTrusted);
  });
  server.maxConnections = 256;
  await listen(server, host, port, 'HALOCLINE_DIRECTIP_PORT');
  return { close: () => void server.close() };
}

function imeiIn(bytes: Uint8Array): string | undefined {
  try {
    return decodeMobileOriginated(bytes).imei;
  } catch {
    return undefined;
  }
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 6 ? 'ipv6' : 'ipv4';
}

function allowList(from: string): BlockList {
  const list = new BlockList();
  for (const entry of from.split(',').map((part) => part.trim())) {
    const [address, bits = isIP(address) === 6 ? '128' : '32'] = entry.split('/');
    try {
      list.addSubnet(address, Number(bits), familyOf(address));
    } catch {
      throw new InputError(
        `HALOCLINE_DIRECTIP_FROM: "${entry}" is not an IP address or a subnet such as 10.1.2.0/24.`,
      );
    }
  }
  return list;
}
