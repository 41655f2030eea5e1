/** Stands for an object that is costly to make. It is made when anything but the `known` parts is first used. */
export function deferred<Whole extends object>(known: Partial<Whole>, make: () => Whole): Whole {
  let made: Whole | undefined;
  const whole = (): Whole => (made ??= make());
  return new Proxy(known as Whole, {
    // Awaiting it asks for `then`.
    get: (_, key) => (key in known || key === 'then' ? Reflect.get(known, key) : Reflect.get(whole(), key)),
    has: (_, key) => key in known || key in whole(),
    ownKeys: () => [...new Set([...Reflect.ownKeys(known), ...Reflect.ownKeys(whole())])],
    getOwnPropertyDescriptor: (_, key) =>
      Reflect.getOwnPropertyDescriptor(known, key) ?? Reflect.getOwnPropertyDescriptor(whole(), key),
  });
}
