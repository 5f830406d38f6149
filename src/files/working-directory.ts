// The working directory belongs to the whole process, so only one callback at a time can have it changed.
import type { AsyncLocalStorage } from 'node:async_hooks';
import { asyncHooks, workingDirectory } from '../builtins.js';
import { PathError } from '../errors.js';
import type { Place } from '../io/place.js';
import { isAsync, isPromise, nothing, type Task, using } from '../io/task.js';

interface Visit {
  /** Where to go back to. */
  before: string;
}

/** The calls whose callbacks have not ended, the innermost last. */
const visits: Visit[] = [];
let context: AsyncLocalStorage<Visit> | undefined;

function isOthersTurn(): boolean {
  return visits.length > 0 && context?.getStore() !== visits.at(-1);
}

function overlapping({ path }: Place): PathError {
  const reason = "cannot be entered while another chdir()'s callback is under way; await that, or use absolute paths";
  return new PathError('ERR_UNSUPPORTED', path, reason);
}

function enter({ fs, path }: Place): void {
  if (!fs.isDisk) throw new PathError('ERR_UNSUPPORTED', path, 'the working directory can only be on the disk');
  if (!path.isWellFormed()) {
    throw new PathError('ERR_UNSUPPORTED', path, 'Node can only enter a directory with a UTF-8 name');
  }
  process.chdir(path);
}

function* leave(visit: Visit): Task<void> {
  const index = visits.indexOf(visit);
  const inner = visits[index + 1];
  visits.splice(index, 1);
  // While the storage is enabled, it slows every promise of the process.
  if (visits.length === 0) context?.disable();
  if (inner) inner.before = visit.before;
  else process.chdir(visit.before);
  yield* nothing();
}

export function* changeDirectory(place: Place): Task<void> {
  if (isOthersTurn()) throw overlapping(place);
  enter(place);
  yield* nothing();
}

/** A callback that does not wait is back before any other can notice, and so may come at any time. */
export function* withinDirectory(place: Place, use: (directory: string) => unknown, waits: boolean): Task<unknown> {
  const mayWait = waits || (yield* isAsync());
  const intrudes = isOthersTurn();
  if (intrudes && mayWait) throw overlapping(place);
  const visit = { before: workingDirectory() };
  enter(place);
  visits.push(visit);
  context ??= new (asyncHooks().AsyncLocalStorage)();
  const storage = context;
  const call = (): unknown => {
    const result = storage.run(visit, use, workingDirectory());
    if (intrudes && isPromise(result)) throw overlapping(place);
    return result;
  };
  return yield* using(call, () => leave(visit));
}
