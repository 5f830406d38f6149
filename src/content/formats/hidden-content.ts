// Objects whose content is in no property, so that a serializer would silently write them as `{}`.
import { util } from '../../builtins.js';
import { isContainer } from './format.js';

function hidesContent(value: object, writesIterables: boolean): boolean {
  const { types } = util;
  if (types.isPromise(value) || types.isWeakMap(value) || types.isWeakSet(value)) return true;
  if (types.isAnyArrayBuffer(value) || types.isDataView(value)) return true;
  if (types.isBoxedPrimitive(value)) return false;
  const isIterable = Symbol.iterator in value ? !writesIterables : Symbol.asyncIterator in value;
  return isIterable && !ArrayBuffer.isView(value) && Object.keys(value).length === 0;
}

/** Throws for such an object. `writesIterables` says that the format's library writes any iterable as a list. */
export function refuseHiddenContent(format: string, key: string, value: unknown, writesIterables = false): void {
  if (!isContainer(value) || Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) return;
  if (!hidesContent(value, writesIterables)) return;
  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
  const kind = tag === 'Object' ? 'iterable' : tag;
  const article = /^[aeio]/i.test(kind) ? 'an' : 'a';
  const place = key === '' ? '' : ` (at key '${key}')`;
  const advice = util.types.isPromise(value) ? '; await it first' : '';
  throw new TypeError(`${format} has no form for ${article} ${kind}${place}${advice}`);
}
