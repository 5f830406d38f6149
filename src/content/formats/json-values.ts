// Values as JSON sees them.
import { util } from '../../builtins.js';
import { isContainer } from './format.js';
import { refuseHiddenContent } from './hidden-content.js';

/** Throws for a value that `JSON.stringify` would silently write as `{}` or `null`. It serves as a replacer. */
export function refuseUnwritable(key: string, value: unknown): unknown {
  refuseHiddenContent('JSON', key, value);
  const isLost =
    util.types.isMap(value) || util.types.isSet(value) || (typeof value === 'number' && !Number.isFinite(value));
  if (!isLost) return value;
  const what = typeof value === 'number' ? String(value) : `a ${value.constructor.name}`;
  throw new TypeError(`JSON has no form for ${what}${key === '' ? '' : ` (at key '${key}')`}`);
}

export function fieldOf(container: object, key: string | number): unknown {
  return Reflect.get(container, key);
}

/** Whether both values are arrays, or both are objects. */
export function isSameKind(left: unknown, right: unknown): boolean {
  return isContainer(left) && isContainer(right) && Array.isArray(left) === Array.isArray(right);
}

/** Whether two values are equal, in whatever order their objects have their keys. */
export function isSameJson(left: unknown, right: unknown): boolean {
  if (!isContainer(left) || !isContainer(right)) return left === right;
  const keys = Object.keys(left);
  if (!isSameKind(left, right) || keys.length !== Object.keys(right).length) return false;
  return keys.every((key) => Object.hasOwn(right, key) && isSameJson(fieldOf(left, key), fieldOf(right, key)));
}

/** A text that equal values share, for use as the key of a map. Unlike JSON, it has a form for bigints and Infinity. */
export function fingerprint(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (!isContainer(value)) return String(value);
  if (Array.isArray(value)) return `[${value.map(fingerprint).join()}]`;
  const members = Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}:${fingerprint(item)}`);
  return `{${members.join()}}`;
}

/** Copies values as `JSON.stringify` sees them. Numbers are not judged here, since most are never written anew. */
export class JsonCopier {
  /** For each array or object that was made here, the one that it is a copy of. */
  readonly originals = new Map<unknown, object>();
  private readonly ancestors = new Set<object>();

  constructor(private readonly allowsBigints: boolean) {}

  copy(given: unknown, key = ''): unknown {
    const toJSON = isContainer(given) ? fieldOf(given, 'toJSON') : undefined;
    const converted: unknown = typeof toJSON === 'function' ? toJSON.call(given, key) : given;
    const isBoxed = isContainer(converted) && util.types.isBoxedPrimitive(converted);
    const value: unknown = isBoxed ? converted.valueOf() : converted;
    if (typeof value === 'function' || typeof value === 'symbol') return undefined;
    if (typeof value === 'bigint' && !this.allowsBigints) {
      throw new TypeError(`a bigint (at key '${key}') needs { bigint: true }`);
    }
    if (!isContainer(value)) return value;
    refuseUnwritable(key, value);
    if (this.ancestors.has(value)) throw new TypeError(`it holds itself (at key '${key}')`);
    this.ancestors.add(value);
    const copy = Array.isArray(value) ? this.copyArray(value) : this.copyObject(value);
    this.ancestors.delete(value);
    this.originals.set(copy, value);
    return copy;
  }

  private copyArray(array: unknown[]): unknown[] {
    return Array.from(array, (item, index) => this.copy(item, String(index)) ?? null);
  }

  private copyObject(object: object): object {
    const entries = Object.entries(object).map(([key, item]) => [key, this.copy(item, key)] as const);
    return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
  }
}
