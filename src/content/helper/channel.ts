// The two ends of a helper thread's conversation. They take turns, so at most one piece of data is under way.
import type { MessagePort } from 'node:worker_threads';
import { threads } from '../../builtins.js';
import type { HelperJobOptions } from './input.js';
import type { JobName } from './jobs.js';

export interface HelperRequest extends HelperJobOptions {
  name: JobName;
}

export type HelperMessage =
  | { kind: 'ready' | 'read' | 'end' }
  | { kind: 'value'; value: unknown }
  | { kind: 'error'; message: string; code: unknown };

/** The message with which the owner ends a helper that cannot be used again. */
export const STOP = 'retire';

export interface Channel {
  port: MessagePort;
  /** Counts the messages of both sides, so that a side can sleep until there is another. */
  messageCount: Int32Array;
}

export function send({ port, messageCount }: Channel, message: unknown): void {
  port.postMessage(message);
  Atomics.add(messageCount, 0, 1);
  Atomics.notify(messageCount, 0);
}

/** Blocks until a message comes. The result is `undefined` if the time runs out first. */
export function receive({ port, messageCount }: Channel, timeout = Infinity): unknown {
  for (;;) {
    const seen = Atomics.load(messageCount, 0);
    const received = threads().receiveMessageOnPort(port);
    if (received) return received.message;
    const outcome = Atomics.wait(messageCount, 0, seen, timeout);
    if (outcome === 'timed-out') return undefined;
  }
}
