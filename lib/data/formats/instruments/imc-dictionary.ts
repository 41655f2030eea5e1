import { DecodeError } from '#lib/core/bytes/byte-reader';
import type { Scalar } from '#lib/core/bytes/scalars';
import { decodeFrame, type Frame, payloadReader } from '#lib/protocols/imc/frame';
import type { Message } from '#lib/protocols/imc/message';
import { typeOf } from '#lib/protocols/imc/payload';
import { InputError } from '#lib/core/input-error';
import { quantityInImc } from '#lib/data/quantities';
import type { ByteSource } from '../byte-source.js';
import { unpacked, wholeBytes } from '../compression.js';
import { decodeText } from '../decode-text.js';
import { descendants, parseXml } from '../xml.js';

/** The names and layouts of IMC messages: from a log's own IMC.xml, or else the few that are built in. */
export class ImcDictionary {
  private readonly layouts = new Map<number, { name: string; fields: [string, string][] }>();

  constructor(xml: ByteSource | undefined) {
    if (!xml) return;
    const document = parseXml(xml.name, decodeText(wholeBytes(unpacked(xml))));
    for (const message of descendants(document, 'message')) {
      const { id, abbrev } = message.attributes;
      const fields = descendants(message, 'field').map(({ attributes }): [string, string] => [
        attributes.abbrev ?? '',
        attributes.type ?? '',
      ]);
      if (id && abbrev) this.layouts.set(Number(id), { name: abbrev, fields });
    }
    if (this.layouts.size === 0)
      throw new InputError(`${xml.name} defines no IMC messages. Use the IMC.xml of the vehicle.`);
  }

  nameOf(id: number): string | undefined {
    return this.layouts.size > 0 ? this.layouts.get(id)?.name : typeOf(id);
  }

  /**
   * Positions and sensors' values, whose fields are all numbers. Undefined for other messages.
   * Throws a DecodeError if the frame does not fit its layout.
   */
  decodeScience(frame: Frame): Message | undefined {
    const type = this.nameOf(frame.id) ?? '';
    if (type !== 'EstimatedState' && !quantityInImc(type)) return undefined;
    const layout = this.layouts.get(frame.id);
    if (!layout) return decodeFrame(frame);
    const reader = payloadReader(frame);
    const fields = layout.fields.map(([name, field]) => [name, reader.read(scalarOf(field))] as const);
    return { type, fields: Object.fromEntries(fields) } as Message;
  }
}

/** IMC's `uint16_t` is our u16, and `fp32_t` our f32. */
function scalarOf(type: string): Scalar {
  const match = /^(?:(u)int(8|16|32)|(i)nt(8|16|32|64)|(f)p(32|64))_t$/.exec(type);
  if (!match) throw new DecodeError(`it has a field of type ${type}`);
  return match.slice(1).join('') as Scalar;
}
