// What the commands share. Each does its work, and returns the function that prints the outcome and gives the exit status.
import { complain } from './output.js';

export const SAME = 0;
export const DIFFERENT = 1;
export const TROUBLE = 2;

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

export type Outcome = () => number;
export type Json = Partial<Record<'json', boolean>>;

export function unlessErrors(errors: ReadonlyMap<string, Error>, status: number): number {
  for (const error of errors.values()) complain(error);
  return errors.size > 0 ? TROUBLE : status;
}

/** Standard input, in pieces. `/dev/stdin` cannot be opened where that is a socket. */
export function standardInput(): AsyncIterable<Buffer> {
  return process.stdin;
}
