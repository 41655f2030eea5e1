import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { seededRandom } from '#lib/core/numerics/random';
import { packetAt } from '#lib/protocols/mavlink/packet';
import { AFTERWARDS, COMMANDS, MISHAPS, PLANNING } from './boat-steps.js';
import { BoatWitness } from './boat-witness.js';

/** An ArduRover boat. It reaches Halocline as one on 4G does: by UDP, from a port that nobody was told of. */
export class BoatTrial {
  isRadioOff = false;
  /** The share of datagrams that is lost, each way. */
  loss = 0;
  /** What Halocline has told the boat. */
  told = [];
  /** Each course that was flown from rest, with the boat's track. */
  flights = [];
  subject = {
    depths: [0],
    fields: { bathymetry: { prior: 10, covariance: { sd: 3, range: { lateral: 150 } }, noise: 0.2 } },
    vehicle: { name: 'boat', kind: 'asv' },
  };
  #socket = createSocket('udp4');

  constructor(options, folder) {
    Object.assign(this, { options, folder, witness: new BoatWitness(options.host, options.port ?? 5760) });
    this.steps = { ...(!options.campaign && { ...COMMANDS, ...MISHAPS }), ...PLANNING, ...AFTERWARDS };
  }

  async link() {
    const [host, socket, spare, random] = [
      '127.0.0.1',
      this.#socket,
      createSocket('udp4'),
      seededRandom('trial'),
    ];
    await Promise.all([socket, spare].map((each) => once(each.bind(0, host), 'listening')));
    const listenPort = spare.address().port;
    spare.close();
    const passes = () => !this.isRadioOff && random.uniform() >= this.loss;
    this.witness.on('packet', (bytes) => passes() && socket.send(bytes, listenPort, host));
    socket.on('message', (bytes) => {
      if (!passes()) return;
      this.told.push(packetAt(bytes, 0).packet.message);
      this.witness.write(bytes);
    });
    return { type: 'mavlink', host, port: listenPort, listenPort, guidance: this.guidance, fence: true };
  }

  close() {
    this.witness.removeAllListeners().close();
    this.#socket.close();
  }
}
