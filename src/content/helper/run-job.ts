// Runs a job on a helper thread, which is how a synchronous method can use an asynchronous library.
import type { Worker } from 'node:worker_threads';
import { threads } from '../../builtins.js';
import { asError, codeOf, isError, PathError } from '../../errors.js';
import { Cursor, type Flow, flowFromAsync, Item, iterateEach } from '../../io/flow.js';
import { isAsync, perform, type Task } from '../../io/task.js';
import { startThread } from '../../threads/start.js';
import { type Channel, type HelperMessage, type HelperRequest, receive, send, STOP } from './channel.js';
import { JOBS } from './jobs.js';

interface Helper extends Channel {
  worker: Worker;
}

const START_TIMEOUT = 30_000;
const STOPPED: HelperMessage = { kind: 'error', message: 'the helper thread stopped', code: undefined };
let idle: Helper | undefined;

function nextMessage(helper: Helper, timeout?: number): Task<HelperMessage> {
  const { port, worker } = helper;
  return perform({
    sync: () => (receive(helper, timeout) as HelperMessage | undefined) ?? STOPPED,
    async: () =>
      new Promise((resolve) => {
        const finish = (message: HelperMessage): void => {
          port.off('message', finish);
          worker.off('exit', stopped);
          resolve(message);
        };
        const stopped = (): void => finish(STOPPED);
        port.on('message', finish);
        worker.on('exit', stopped);
      }),
  });
}

function* acquireHelper(): Task<Helper | undefined> {
  const spare = idle;
  idle = undefined;
  if (spare) return spare;
  const { MessageChannel } = threads();
  const { port1: port, port2: helperPort } = new MessageChannel();
  const messageCount = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { port: helperPort, messageCount };
  const worker = startThread('pathsum-helper.cjs', { workerData, transferList: [helperPort] });
  if (worker) {
    const helper = { port, messageCount, worker };
    const greeting = yield* nextMessage(helper, START_TIMEOUT);
    if (greeting.kind === 'ready') return helper;
  }
  void worker?.terminate();
  port.close();
  return undefined;
}

/** The library's complaint, as an error that names the file. */
function jobError(request: HelperRequest, path: string, message: string, code: unknown): PathError {
  if (code === 'ERR_MISSING_DEPENDENCY' || code === 'ERR_LIMIT') return new PathError(code, path, message);
  const action = request.name.includes(' ') ? request.name.replace(' ', ' it as ') : 'read it';
  return new PathError('ERR_PARSE', path, `cannot ${action}: ${message}`);
}

function* exchange(helper: Helper, request: HelperRequest, input: Flow<Buffer>, path: string): Flow<unknown> {
  const cursor = new Cursor(input);
  let isFinished = false;
  try {
    send(helper, request);
    while (!isFinished) {
      const message = yield* nextMessage(helper);
      if (message.kind === 'error') throw jobError(request, path, message.message, message.code);
      if (message.kind === 'read') {
        const item = yield* cursor.next();
        send(helper, item?.value ?? null);
      } else if (message.kind === 'value') {
        send(helper, null);
        yield new Item(message.value);
      } else {
        isFinished = true;
      }
    }
  } finally {
    // One helper that has finished its job is kept for the next.
    if (isFinished && !idle) idle = helper;
    else send(helper, STOP);
    yield* cursor.close();
  }
}

function* runHere(
  request: HelperRequest,
  job: (typeof JOBS)[keyof typeof JOBS],
  input: Flow<Buffer>,
  path: string,
): Flow<unknown> {
  const chunks = iterateEach(input);
  try {
    yield* flowFromAsync(job(chunks, request));
  } catch (error) {
    if (!isError(error) || 'syscall' in error || (error instanceof PathError && error.path)) throw error;
    throw jobError(request, path, asError(error).message, codeOf(error));
  } finally {
    yield* perform({ sync: () => undefined, async: () => chunks.return() });
  }
}

/** `withoutThread` is the way to do it where no thread can be started, if there is one. */
export function* runJob(
  request: HelperRequest,
  input: Flow<Buffer>,
  path: string,
  withoutThread?: () => Flow<unknown>,
): Flow<unknown> {
  const { name } = request;
  // The bz2 libraries compute on the thread that calls them, and would hold the event loop.
  if (name !== 'decompress bz2' && name !== 'compress bz2' && (yield* isAsync())) {
    return yield* runHere(request, JOBS[name], input, path);
  }
  const helper = yield* acquireHelper();
  if (helper) return yield* exchange(helper, request, input, path);
  if (withoutThread) return yield* withoutThread();
  const advice = name.endsWith('bz2') ? 'keep pathsum out of the bundle, or allow workers' : 'use path.async';
  throw new PathError('ERR_UNSUPPORTED', path, `'${name}' needs a worker thread, and none can start here; ${advice}`);
}
