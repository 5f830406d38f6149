// What a step remembers, and how the start and the end of a run change that. Runs take no lock, so one never waits for
// another. Instead, runs that overlap count as good only if all of them end well and had the same inputs.
import { crypto } from '../builtins.js';
import { hasCode } from '../errors.js';

export interface Run {
  readonly id: string;
  readonly pid: number;
  /** In milliseconds since 1970. */
  readonly began: number;
  /** The key of the inputs before the run. */
  readonly inputs: string;
}

export interface StepState {
  /** The keys of the last run, if it was good and none has begun since. */
  readonly good?: { readonly inputs: string; readonly outputs: string } | undefined;
  /** The runs that have begun and not ended. One that was killed stays until the next begins. */
  readonly runs: readonly Run[];
  /** Whether the runs under way can no longer be good. */
  readonly spoiled?: boolean | undefined;
  /** A digest of the names of the inputs that the last run found written to, though their contents were the same. */
  readonly touched?: string | undefined;
}

/** What a run that returned has left, if its inputs still have their key. */
export interface Outcome {
  readonly outputs: string;
  readonly touched: string | undefined;
}

/** After a day, the number of a killed process is more likely to be another's than the run to go on. */
const LONGEST_RUN = 24 * 60 * 60 * 1000;

const ownRuns = new Set<string>();

function isUnderWay({ id, pid, began }: Run): boolean {
  if (pid === process.pid) return ownRuns.has(id);
  if (Date.now() - began > LONGEST_RUN) return false;
  try {
    // The signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, 'EPERM');
  }
}

/** The run counts as under way until {@link releaseRun}. */
export function newRun(inputs: string): Run {
  const id = crypto().randomUUID();
  ownRuns.add(id);
  return { id, pid: process.pid, began: Date.now(), inputs };
}

export function releaseRun({ id }: Run): void {
  ownRuns.delete(id);
}

export function afterStart(state: StepState, run: Run): StepState {
  const others = state.runs.filter(isUnderWay);
  const spoiled = others.some(({ inputs }) => state.spoiled === true || inputs !== run.inputs);
  return { runs: [...others, run], spoiled, touched: state.touched };
}

export function afterEnd(state: StepState, run: Run, outcome: Outcome | undefined): StepState {
  const runs = state.runs.filter(({ id }) => id !== run.id);
  if (!outcome) return { runs, spoiled: true, touched: state.touched };
  const { outputs, touched } = outcome;
  // An input that was written to may have had other contents meanwhile. If it is the same ones as in the run before,
  // the step does that itself, as a package manager does with its lock file.
  const mayHaveReadOthers = touched !== undefined && touched !== state.touched;
  // Of two runs that begin at one moment, one may be missing from the list, so the keys are compared here too.
  const hasRival = [...runs, state.good ?? run].some(({ inputs }) => inputs !== run.inputs);
  const spoiled = state.spoiled === true || mayHaveReadOthers || hasRival;
  // Only the last run to end sees the outputs as they stay.
  if (spoiled || runs.length > 0) return { runs, spoiled, touched };
  return { good: { inputs: run.inputs, outputs }, runs, touched };
}
