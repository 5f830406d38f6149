// What the methods of `MirrorActions` do when no plan speaks for them: outside a mirror, or when an override passes
// paths of its own.
import { unlock } from '../../files/remove.js';
import { algorithmNamed } from '../../hash/algorithm.js';
import { isDenied } from '../../io/error-codes.js';
import { above, DISK, type Place } from '../../io/place.js';
import { lstatIfAny } from '../../io/status.js';
import { ensuring, type Task } from '../../io/task.js';
import type { FileSystems } from '../../threads/job.js';
import { Operations } from './operations.js';

/** A call of one of the methods. `from` is the source of a copy, or the text of a link. */
export type MethodCall =
  | { readonly method: 'copyFile' | 'createSymlink'; readonly from: string; readonly path: string }
  | {
      readonly method: 'createDirectory' | 'deleteFile' | 'deleteDirectory';
      readonly from?: undefined;
      readonly path: string;
    };

/** Runs a deletion again with its directory made writable for the moment, if that is ours and was in the way. */
function* despiteReadOnly(entry: Place, deletion: () => Task<void>): Task<void> {
  try {
    yield* deletion();
  } catch (error) {
    const directory = above(entry);
    const mode = isDenied(error) ? yield* unlock(directory) : undefined;
    if (mode === undefined) throw error;
    yield* ensuring(deletion(), () => directory.fs.chmod(directory.path, mode));
  }
}

export function* performUnplanned(call: MethodCall, operations: Operations, systems: FileSystems): Task<void> {
  const target = { fs: systems.to, path: call.path };
  switch (call.method) {
    case 'createDirectory':
      return yield* operations.makeDirectory(target);
    case 'copyFile': {
      const request = {
        from: { fs: systems.from, path: call.from },
        old: yield* lstatIfAny(target),
        expected: undefined,
      };
      yield* operations.replace(target, (temporary) => operations.stageFile({ ...request, temporary }));
      return;
    }
    case 'createSymlink': {
      const old = yield* lstatIfAny(target);
      return yield* operations.replace(target, (temporary) => operations.stageSymlink(call.from, temporary, old));
    }
    case 'deleteFile':
      return yield* despiteReadOnly(target, () => operations.deleteFile(target));
    case 'deleteDirectory':
      return yield* despiteReadOnly(target, () => operations.deleteDirectory(target));
  }
}

export function performOutsideMirror(call: MethodCall): Task<void> {
  const algorithm = algorithmNamed('sha256');
  const copying = { algorithm, blob: false, follow: true, fsync: false, owners: false, newFileMask: undefined };
  return performUnplanned(call, new Operations({ copying, onBytes: () => undefined }), { from: DISK, to: DISK });
}
