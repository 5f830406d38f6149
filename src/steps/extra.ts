// The one text of a JSON value, for the `extra` of a cache key. docs/formats.md specifies it.
import { optionNamed, PathError, phrase } from '../errors.js';
import { isPlainObject, show } from '../options.js';
import { compareBytes } from '../pure/names.js';

function isJsonScalar(value: unknown): boolean {
  return value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

function afterToJson(value: unknown): unknown {
  const toJSON: unknown = Reflect.get(Object(value) as object, 'toJSON');
  return typeof toJSON === 'function' ? toJSON.call(value) : value;
}

/** What `JSON.stringify` would drop or write as `{}` is refused, since a change to it would not change the key. */
export function extraText(extra: unknown, path: string): string {
  const ancestors = new Set<unknown>();

  function refusal(what: string): PathError {
    const reason = phrase`${optionNamed('extra', 'option ')} must be a JSON value, and JSON has no form for ${what}`;
    return new PathError('ERR_INVALID_OPTION', path, reason);
  }

  function objectText(object: object): string {
    const members = Object.entries(object).filter(([, item]) => item !== undefined);
    members.sort(([left], [right]) => compareBytes(left, right));
    return `{${members.map(([key, item]) => `${JSON.stringify(key)}:${textOf(item)}`).join(',')}}`;
  }

  function textOf(given: unknown): string {
    const value = afterToJson(given) ?? null;
    if (isJsonScalar(value)) return JSON.stringify(value);
    if (!Array.isArray(value) && !isPlainObject(value)) throw refusal(show(value));
    if (ancestors.has(given)) throw refusal('a value that holds itself');
    ancestors.add(given);
    const text = Array.isArray(value) ? `[${Array.from(value, textOf).join(',')}]` : objectText(value);
    ancestors.delete(given);
    return text;
  }

  return extra === undefined ? '' : textOf(extra);
}
