import { deserialize, serialize } from 'node:v8';
import { fingerprint } from '#lib/core/bytes/fingerprint';

/**
 * Turns objects of some classes into bytes and back, with every field and all that it leads to. Nothing is listed field
 * by field, so nothing can be missed: what is not data, such as a function or an unlisted class, is refused.
 */
export class Freezer {
  /** It changes with the fields of any class. */
  readonly shape: string;
  private readonly prototypes: unknown[];

  /** Give it a new object of each class. */
  constructor(samples: readonly object[]) {
    this.prototypes = samples.map((sample): unknown => Object.getPrototypeOf(sample));
    this.shape = fingerprint(JSON.stringify(samples.map((sample) => Object.keys(sample))));
  }

  freeze(root: unknown): Uint8Array {
    const instances = new Map<object, number>();
    const visit = (value: unknown): void => {
      if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return;
      if (value instanceof Map || value instanceof Set || Array.isArray(value)) return value.forEach(visit);
      const prototype: unknown = Object.getPrototypeOf(value);
      if (prototype !== Object.prototype) {
        if (instances.has(value)) return;
        if (!this.prototypes.includes(prototype))
          throw new TypeError(
            `A snapshot cannot hold a ${value.constructor.name}. List its class, or use plain data.`,
          );
        instances.set(value, this.prototypes.indexOf(prototype));
      }
      Object.values(value).forEach(visit);
    };
    visit(root);
    // V8 keeps what is shared, so `instances` names the very objects under `root`.
    return serialize({ root, instances });
  }

  thaw(bytes: Uint8Array): unknown {
    const { root, instances } = deserialize(bytes) as { root: unknown; instances: Map<object, number> };
    for (const [instance, kind] of instances)
      Object.setPrototypeOf(instance, this.prototypes[kind] as object);
    return root;
  }
}
