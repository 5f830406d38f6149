// Refuses arguments that a method does not take, since a call such as `remove({ dryRun: true })` must not remove.
import { util } from './builtins.js';
import { asError, PathError } from './errors.js';
import { propertyOf, show } from './options.js';

type Method = (this: unknown, ...given: unknown[]) => unknown;

/** Whether the arguments come from `map`, `forEach` or `Array.from`, which pass an index and the collection unasked. */
function areFromIteration(given: readonly unknown[], most: number): boolean {
  const [value, index, collection] = given;
  if (given.length === 2) {
    // `Array.from` passes no collection. With `{ length }` as its source, the value is undefined.
    return typeof index === 'number' && (most > 0 || value === undefined);
  }
  if (given.length !== 3) return false;
  if (util.types.isSet(collection) || util.types.isMap(collection)) return true;
  return typeof index === 'number' && Array.isArray(collection);
}

/** Throws if the method `name`, which takes at `most` so many arguments, was given more. */
export function refuseSurplus(name: string, given: readonly unknown[], most: number, path?: string): void {
  if (given.length <= most || areFromIteration(given, most)) return;
  const surplus = given.slice(most).find((value) => value !== undefined);
  if (surplus === undefined) return;
  // `JSON.stringify` passes the name of the property to `toJSON`.
  if (name === 'toJSON()' && typeof surplus === 'string') return;
  throw new PathError('ERR_INVALID_ARGUMENT', path, `${name} does not take the further argument ${show(surplus)}`);
}

/** Throws if a user has called a constructor that only the library may call. Ours pass an object that has `field`. */
export function refuseForeignCall(className: string, argument: unknown, field: string): void {
  if (typeof argument === 'object' && argument !== null && field in argument) return;
  const reason = `a ${className} is not made with new; see the methods that return one`;
  throw new PathError('ERR_INVALID_ARGUMENT', undefined, reason);
}

const limits = new WeakMap<object, number>();

/** How many arguments a method takes. There is no limit unless it has been through {@link limitArguments}. */
export function mostArguments(method: unknown): number {
  if (typeof method !== 'function') return Infinity;
  return limits.get(method) ?? Infinity;
}

/** The path that an error should name, if the method was called on a path. */
function pathOf(receiver: unknown): string | undefined {
  const path = propertyOf(receiver, 'path');
  return typeof path === 'string' ? path : undefined;
}

function withLimit(name: string, method: Method): Method {
  const most = method.length;
  const isAsync = util.types.isAsyncFunction(method);
  function limited(this: unknown, ...given: unknown[]): unknown {
    if (given.length > most) {
      try {
        refuseSurplus(`${name}()`, given, most, pathOf(this));
      } catch (error) {
        if (isAsync) return Promise.reject(asError(error));
        throw error;
      }
    }
    return method.apply(this, given);
  }
  limits.set(limited, most);
  return Object.defineProperties(limited, { name: { value: name }, length: { value: most } });
}

/**
 * Makes each method of `holder` refuse more arguments than it declares, except the `variadic` ones. A parameter with a
 * default value does not count as declared, so public methods have none.
 */
export function limitArguments<Holder extends object>(holder: Holder, ...variadic: (keyof Holder)[]): Holder {
  const unlimited = new Set<PropertyKey>(['constructor', ...variadic]);
  for (const name of Object.getOwnPropertyNames(holder)) {
    // Reading the property itself would call a getter.
    const value: unknown = Object.getOwnPropertyDescriptor(holder, name)?.value;
    if (typeof value !== 'function' || unlimited.has(name)) continue;
    Object.defineProperty(holder, name, { value: withLimit(name, value as Method) });
  }
  return holder;
}
