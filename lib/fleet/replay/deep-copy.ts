/** Like `structuredClone`, but instances keep their classes. Functions and bytes are shared. */
export function deepCopy<T>(value: T, copies = new Map<unknown, unknown>()): T {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  if (copies.has(value)) return copies.get(value) as T;
  const copy = (inner: unknown): unknown => deepCopy(inner, copies);
  const remember = <Made>(made: Made): Made & T => (copies.set(value, made), made as Made & T);
  if (Array.isArray(value)) return remember(value.map(copy));
  if (value instanceof Set) return remember(new Set(Array.from(value, copy)));
  if (value instanceof Map) return remember(new Map(Array.from(value, ([key, inner]) => [key, copy(inner)])));
  const made = remember(Object.create(Object.getPrototypeOf(value) as object | null) as object);
  for (const [key, inner] of Object.entries(value)) Reflect.set(made, key, copy(inner));
  return made;
}
