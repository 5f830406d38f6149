import { fs as nodeFs } from '../builtins.js';
import { hasCode } from '../errors.js';
import type { Place } from '../io/place.js';
import { runProgram } from '../io/program.js';
import { anchored } from '../io/resolve.js';
import { statIfAny } from '../io/status.js';
import { succeeds, type Task } from '../io/task.js';
import { refuseSlash } from './transfer.js';
import { makeParents } from './write.js';

export function* touch(place: Place, parents: boolean): Task<void> {
  const { fs, path } = place;
  if (!(yield* statIfAny(place))) {
    refuseSlash(place, 'use mkpath() for a directory');
    if (parents) yield* makeParents(place);
    const file = yield* fs.open(path, 'a');
    return yield* file.close();
  }
  try {
    yield* fs.utimes(path, Date.now(), Date.now());
  } catch (error) {
    // Whoever may write to a file may set its times to "now", but only its owner may name a time, as Node always does.
    if (!hasCode(error, 'EPERM') || !fs.isDisk || !path.isWellFormed()) throw error;
    yield* fs.access(path, nodeFs.constants.W_OK);
    const absolute = yield* anchored(place);
    const isTouched = yield* succeeds(runProgram('touch', ['-c', absolute.path]));
    if (!isTouched) throw error;
  }
}
