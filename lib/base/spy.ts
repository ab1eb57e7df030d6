interface Spy {
  /** Gets the arguments. */
  before?(...given: unknown[]): unknown;
  /** Gets the object that the call was made on, or that `new` has made. */
  after?(subject: object): unknown;
}

/** Tells `spy` of each call of these functions or classes, which work as they did. */
export function spyOn(owner: object, names: readonly string[], { before, after }: Spy): void {
  const handler: ProxyHandler<() => unknown> = {
    apply(target, self, given) {
      before?.(...given);
      const result = Reflect.apply(target, self, given);
      after?.(self);
      return result;
    },
    construct(target, given, subclass) {
      before?.(...given);
      const made = Reflect.construct(target, given, subclass);
      after?.(made);
      return made;
    },
  };
  for (const name of names) Reflect.set(owner, name, new Proxy(Reflect.get(owner, name), handler));
}
