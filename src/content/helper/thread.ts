// The script of a helper thread: runs one job after another for its owner.
import { stream, threads } from '../../builtins.js';
import { asError, codeOf } from '../../errors.js';
import { runSync, sleep } from '../../io/task.js';
import { bunzip2 } from './bunzip2.js';
import { type Channel, type HelperMessage, type HelperRequest, receive, send, STOP } from './channel.js';
import { JOBS } from './jobs.js';

const channel = threads().workerData as Channel;

/** Node 20 can abort the whole process if a thread ends while V8 is still optimizing its code in the background. */
const EXIT_DELAY = 500;

function ask(message: HelperMessage): unknown {
  send(channel, message);
  const answer = receive(channel);
  if (answer !== STOP) return answer;
  runSync(sleep(EXIT_DELAY));
  return process.exit();
}

function failure(error: unknown): HelperMessage {
  return { kind: 'error', message: asError(error).message, code: codeOf(error) };
}

const read = (): Uint8Array | undefined => (ask({ kind: 'read' }) as Uint8Array | null) ?? undefined;
const emit = (value: unknown): unknown => ask({ kind: 'value', value });

function* input(): Generator<Uint8Array> {
  for (let chunk = read(); chunk; chunk = read()) yield chunk;
}

async function run({ name, ...options }: HelperRequest): Promise<void> {
  if (name === 'decompress bz2') {
    bunzip2(read, emit);
    return;
  }
  const chunks = stream().Readable.from(input(), { highWaterMark: 1 });
  for await (const value of JOBS[name](chunks, options)) emit(value);
}

async function serve(): Promise<never> {
  let request = ask({ kind: 'ready' });
  for (;;) {
    await run(request as HelperRequest);
    request = ask({ kind: 'end' });
  }
}

// An owner that is blocked sees no events, so it must be told. It stops a helper that has failed.
process.on('uncaughtException', (error) => ask(failure(error)));
process.on('exit', () => send(channel, failure(new Error('the helper thread stopped'))));
serve().catch((error: unknown) => ask(failure(error)));
