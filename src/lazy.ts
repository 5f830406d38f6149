// Values that are computed when they are first asked for. A watcher's results use them, so that a change to one file
// does not cost a pass over the whole tree.

export function once<Value>(compute: () => Value): () => Value {
  let computed: { readonly value: Value } | undefined;
  return () => {
    computed ??= { value: compute() };
    return computed.value;
  };
}

/**
 * Gives `target` these properties of `source`, each passed through `adapt`. One that `source` computes on demand is not
 * computed for that.
 */
export function copyLazily<Source extends object, Name extends keyof Source & string>(
  target: object,
  source: Source,
  names: readonly Name[],
  adapt: (value: Source[Name]) => unknown = (value) => value,
): void {
  for (const name of names) {
    const isLazy = Object.getOwnPropertyDescriptor(source, name)?.get !== undefined;
    const get = once(() => adapt(source[name]));
    Object.defineProperty(target, name, { ...(isLazy ? { get } : { value: get() }), enumerable: true });
  }
}
