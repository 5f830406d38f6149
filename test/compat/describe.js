// Turns what a call gives or throws into JSON, so that the outcomes of two processes can be compared.
import { isUtf8 } from 'node:buffer';

/** The public fields of each class of result, told apart by the first one. */
const CLASSES = {
  MirrorResult: ['copied', 'deleted', 'unchanged', 'excluded', 'renamed', 'unsteady', 'kept'],
  ChangeReport: ['added', 'removed', 'changed', 'unchanged', 'renamed', 'excluded', 'errors', 'before', 'after'],
  DirectoryDigest: ['files', 'hex', 'algorithm', 'scheme', 'directory', 'excluded', 'skipped', 'errors'],
};

export function describeBytes(bytes) {
  const buffer = Buffer.from(bytes);
  return isUtf8(buffer) ? { text: buffer.toString() } : { hex: buffer.toString('hex') };
}

function describeFields(object, names) {
  return Object.fromEntries(names.map((name) => [name, describe(object[name])]));
}

/** The message is kept for whoever reads a difference, but it is not compared. */
export function describeError(error) {
  const described = { $class: 'Error', code: error.code ?? error.name, message: error.message };
  if (error.code !== 'ERR_MIRROR_FAILED') return described;
  return { ...described, ...describeFields(error, ['result', 'errors', 'pending']) };
}

function describeInstance(value) {
  if (value instanceof Error) return describeError(value);
  if (value instanceof Uint8Array) return { $bytes: describeBytes(value) };
  if (value instanceof Date) return { $date: value.toJSON() };
  if (value instanceof URL) return { $url: value.href };
  if (typeof value.withExt === 'function') return { $path: value.path };
  if (typeof value.has === 'function') return { $entries: describe([...value]) };
  for (const [name, fields] of Object.entries(CLASSES)) {
    if (fields[0] in value) {
      return {
        $class: name,
        ...describeFields(
          value,
          fields.filter((field) => field in value),
        ),
      };
    }
  }
  return { $instance: String(value) };
}

export function describe(value) {
  if (value === undefined) return { $undefined: true };
  if (typeof value === 'bigint') return { $bigint: String(value) };
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
  if (Object.is(value, -0)) return { $number: '-0' };
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(describe);
  const isPlain = [Object.prototype, null].includes(Object.getPrototypeOf(value));
  return isPlain ? describeFields(value, Object.keys(value)) : describeInstance(value);
}

function isObject(value) {
  return typeof value === 'object' && value !== null;
}

function keysToCompare(before, after) {
  // A class may gain fields, and a message may be put better.
  if (before.$class !== undefined) return Object.keys(before).filter((key) => key !== 'message');
  return [...new Set([...Object.keys(before), ...Object.keys(after)])];
}

/** Lists where two outcomes differ, as `{ at, was, now }`. `at` is a list of keys, such as `['tree', 'a', 'mode']`. */
export function differencesBetween(before, after, at = []) {
  if (before === after) return [];
  const comparable = isObject(before) && isObject(after) && Array.isArray(before) === Array.isArray(after);
  if (!comparable) return [{ at, was: before, now: after }];
  if (Array.isArray(before) && before.length !== after.length) return [{ at, was: before, now: after }];
  return keysToCompare(before, after).flatMap((key) => differencesBetween(before[key], after[key], [...at, key]));
}
