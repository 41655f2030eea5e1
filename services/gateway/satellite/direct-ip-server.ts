import { BlockList, createServer, isIP, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { DecodeError } from '#lib/core/bytes/byte-reader';
import { concatBytes } from '#lib/core/bytes/byte-writer';
import { InputError, messageOf } from '#lib/core/input-error';
import { decodeMobileOriginated, messageLength, MO_CONFIRMATION } from '#lib/protocols/iridium/direct-ip';
import type { Log } from '#runtime/service/log';
import type { Endpoint } from '#runtime/network/rpc/rpc-server';
import { listen } from '#runtime/system/ports';
import type { Closable } from '#runtime/service/teardown';
import type { DeliverSatellite } from './deliver.js';

const TIMEOUT = 30_000;
/** Seconds for which a message waits for its vehicle, whose campaign may still be loading. */
const PATIENCE = 10;

/** The one message of a connection. Its length has 16 bits, which bounds what is held. */
export async function readDirectIp(socket: Socket): Promise<Uint8Array> {
  let bytes: Uint8Array = new Uint8Array();
  for await (const chunk of socket.iterator({ destroyOnReturn: false })) {
    bytes = concatBytes([bytes, chunk as Buffer]);
    if (bytes.length >= (messageLength(bytes) ?? Infinity)) return bytes;
  }
  throw new DecodeError(`the connection closed after ${bytes.length} bytes`);
}

/** Takes Iridium's calls. DirectIP has no authentication, so only the addresses in `from` are heard. */
export async function startDirectIpServer(
  { host, port }: Endpoint,
  from: string,
  deliver: DeliverSatellite,
  log: Log,
): Promise<Closable> {
  const allowed = allowList(from);
  const answer = async (socket: Socket): Promise<void> => {
    const source = socket.remoteAddress ?? '';
    if (!allowed.check(source, familyOf(source)))
      throw new Error(`${source} is not in HALOCLINE_DIRECTIP_FROM`);
    const message = decodeMobileOriginated(await readDirectIp(socket));
    for (let waited = 0; message.isTransferred && !(await deliver(message)); waited++) {
      if (waited === PATIENCE) throw new Error(`no vehicle has the IMEI ${message.imei}`);
      await sleep(1000);
    }
    socket.end(MO_CONFIRMATION);
  };
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    socket.setTimeout(TIMEOUT, () => socket.destroy()).on('error', () => undefined);
    answer(socket).catch((error: unknown) => {
      log.warn(`Refused a DirectIP call: ${messageOf(error)}.`);
      socket.destroy();
    });
  });
  server.maxConnections = 256;
  await listen(server, host, port, 'HALOCLINE_DIRECTIP_PORT');
  return { close: () => void server.close() };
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
