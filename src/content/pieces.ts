// Data that comes in pieces, as bytes to be written.
import type { Readable } from 'node:stream';
import { PathError } from '../errors.js';
import { bytesOf } from '../hash/encodings.js';
import { each, type Flow, flowFromAsync, flowOf, Item } from '../io/flow.js';
import { isAsync, type Task } from '../io/task.js';
import { checkArgument, DATA, show } from '../options.js';
import { encodeText, type Encoding, isTransparent } from './encoding.js';

const BATCH_LENGTH = 2 ** 16;

function hasMethod<Key extends PropertyKey>(value: unknown, key: Key): value is Record<Key, () => unknown> {
  return typeof value === 'object' && value !== null && typeof Reflect.get(value, key) === 'function';
}

function endsInHighSurrogate(text: string): boolean {
  const last = text.charCodeAt(text.length - 1);
  return last >= 0xd800 && last <= 0xdbff;
}

/** Texts are gathered up to `batch` characters, and a character is never split. */
function* encoded(pieces: Flow<unknown>, encoding: Encoding, batch: number, path: string): Flow<Buffer> {
  let held = '';
  function take(length: number): Item<Buffer>[] {
    const text = held.slice(0, length);
    held = held.slice(length);
    return text === '' ? [] : [new Item(encodeText(text, encoding, path))];
  }
  yield* each(pieces, (piece) => {
    checkArgument('each piece of the data', piece, DATA, path);
    if (typeof piece !== 'string') return [...take(held.length), new Item(bytesOf(piece as Uint8Array))];
    held += piece;
    if (held.length < batch || isTransparent(encoding.name)) return [];
    return take(endsInHighSurrogate(held) ? held.length - 1 : held.length);
  });
  for (const item of take(held.length)) yield item;
}

export function* piecesOf(data: unknown, encoding: Encoding, path: string): Task<Flow<Buffer>> {
  if (hasMethod(data, Symbol.asyncIterator) && (yield* isAsync())) {
    return encoded(flowFromAsync(data as AsyncIterable<unknown>), encoding, 0, path);
  }
  if (hasMethod(data, Symbol.iterator)) {
    // The pieces of an array are all at hand, so a wrong one is refused before the file is opened.
    if (Array.isArray(data)) {
      for (const piece of data) checkArgument('each piece of the data', piece, DATA, path);
    }
    return encoded(flowOf(data as Iterable<unknown>), encoding, BATCH_LENGTH, path);
  }
  const reason = hasMethod(data, Symbol.asyncIterator)
    ? 'a stream or async iterable can only be written by path.async'
    : `the data must be a string, bytes or an iterable of them, not ${show(data)}`;
  throw new PathError('ERR_INVALID_ARGUMENT', path, reason);
}

/** Runs a task that is to read `data`. A stream is ended if the task fails, and may itself fail before it is read. */
export function* consuming(data: unknown, task: Task<void>): Task<void> {
  const isNodeStream = hasMethod(data, 'destroy') && hasMethod(data, 'pipe');
  if (isNodeStream) (data as unknown as Readable).on('error', () => undefined);
  try {
    yield* task;
  } catch (error) {
    if (isNodeStream) data.destroy();
    else if (hasMethod(data, 'cancel')) Promise.resolve(data.cancel()).catch(() => undefined);
    throw error;
  }
}
