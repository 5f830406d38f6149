// Refusing arguments that a method does not take. `remove({ dryRun: true })` must not remove.
import { util } from './builtins.js';
import { asError, PathError } from './errors.js';
import { show } from './options.js';

type Method = (this: unknown, ...given: unknown[]) => unknown;

/** Whether these come from `map`, `forEach` or `Array.from`, which pass an index and the collection unasked. */
function areFromIteration(given: readonly unknown[], most: number): boolean {
  const [value, index, collection] = given;
  if (given.length === 2) return typeof index === 'number' && (most > 0 || value === undefined);
  const isKeyed = util.types.isSet(collection) || util.types.isMap(collection);
  return given.length === 3 && (isKeyed || (typeof index === 'number' && Array.isArray(collection)));
}

export function refuseSurplus(name: string, given: readonly unknown[], most: number, path?: string): void {
  if (given.length <= most || areFromIteration(given, most)) return;
  const surplus = given.slice(most).find((value) => value !== undefined);
  // JSON.stringify passes the key.
  if (surplus === undefined || (name === 'toJSON()' && typeof surplus === 'string')) return;
  throw new PathError('ERR_INVALID_ARGUMENT', path, `${name} does not take the further argument ${show(surplus)}`);
}

const limits = new WeakMap<object, number>();

/** How many arguments a method takes that has been through {@link limitArguments}. */
export function mostArguments(method: unknown): number {
  return limits.get(Object(method) as object) ?? Infinity;
}

/** Refuses a call from outside of a constructor that is ours alone. */
export function refuseForeignCall(name: string, first: unknown, field: string): void {
  if (typeof first === 'object' && first !== null && field in first) return;
  throw new PathError(
    'ERR_INVALID_ARGUMENT',
    undefined,
    `a ${name} is not made with new; see the methods that return one`,
  );
}

function limited(name: string, method: Method): Method {
  const [label, most] = [`${name}()`, method.length];
  const rejects = util.types.isAsyncFunction(method);
  function checked(this: unknown, ...given: unknown[]): unknown {
    if (given.length > most) {
      try {
        const path: unknown = Reflect.get(Object(this) as object, 'path');
        refuseSurplus(label, given, most, typeof path === 'string' ? path : undefined);
      } catch (error) {
        if (rejects) return Promise.reject(asError(error));
        throw error;
      }
    }
    return method.apply(this, given);
  }
  limits.set(checked, most);
  return Object.defineProperties(checked, { name: { value: name }, length: { value: most } });
}

/**
 * Makes each method of `holder` refuse more arguments than it declares, except the `variadic` ones. A parameter with a
 * default value does not count as declared, so public methods have none.
 */
export function limitArguments<Holder extends object>(holder: Holder, ...variadic: (keyof Holder)[]): Holder {
  for (const [name, { value }] of Object.entries<TypedPropertyDescriptor<unknown>>(
    Object.getOwnPropertyDescriptors(holder),
  )) {
    if (typeof value !== 'function' || name === 'constructor' || variadic.some((other) => other === name)) continue;
    Object.defineProperty(holder, name, { value: limited(name, value as Method) });
  }
  return holder;
}
