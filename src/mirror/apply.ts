// Carrying out a plan: writes first, then renames and the swaps of files and directories, and deletions only if all
// went well.
import type { Controls } from '../digest/options.js';
import { bareReading } from '../digest/reading.js';
import { asError, hasCode } from '../errors.js';
import { explainLimits } from '../files/limits.js';
import type { FileType } from '../io/directory.js';
import { above } from '../io/place.js';
import { addAncestors, coverOf, parentIn, placeIn } from '../io/relative.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, isAsync, type Task } from '../io/task.js';
import { Workload } from '../threads/workload.js';
import { callAction, MirrorActions, withActions } from './actions.js';
import { copyDirectoryOwners } from './attributes.js';
import { type Change, type MirrorContext, newChange } from './change.js';
import { collision } from './collisions.js';
import type { Copying } from './copy-file.js';
import { MIRROR_JOB, NEW_NAME } from './copy-job.js';
import { Effects, flush } from './effects.js';
import { adviseLive, isVanished } from './live.js';
import type { MirrorSettings } from './options.js';
import { MirrorProgress } from './progress.js';
import { Reuser } from './reuse.js';
import { Stager } from './stager.js';

/** Ends the run after a failure, which is in `errors` by then. */
class Halt extends Error {}

const TYPES: Partial<Record<Change['action'], FileType>> = {
  copyFile: 'file',
  createSymlink: 'symlink',
  createDirectory: 'directory',
};

class Run {
  private readonly copying: Copying;
  private readonly effects: Effects;
  private readonly reuser: Reuser;
  private readonly actions: MirrorActions;
  private readonly progress: MirrorProgress;
  private readonly stager: Stager;
  /** Directories in which something failed, and which therefore cannot be deleted. */
  private readonly failedDirectories = new Set<string>();
  private readonly vanished = new Set<Change>();
  private readonly touched = new Set<string>();
  private workerBytes = 0;

  constructor(
    private readonly context: MirrorContext,
    private readonly settings: MirrorSettings,
    private readonly controls: Controls,
  ) {
    const { source, root, backups, plan } = context;
    const { algorithm, scheme, options } = source.recipe;
    const { fsync, owners, live, permissions, actions = MirrorActions } = settings;
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- Node has no other way to learn it
    const plainMode = permissions === false ? 0o666 & ~process.umask() : undefined;
    this.copying = {
      algorithm,
      blob: scheme === 'git',
      follow: options.symlinks === 'follow',
      fsync,
      owners,
      live,
      plainMode,
    };
    this.effects = new Effects({ from: source.origin.root.fs, to: root.fs }, this.copying, {
      onBytes: (bytes) => this.report(bytes),
      signal: controls.signal,
      backups: backups && { root: backups, of: root },
    });
    this.reuser = new Reuser(this.effects, this.copying);
    this.stager = new Stager(context, settings, this.effects, this.reuser);
    this.progress = new MirrorProgress(plan, controls.onProgress);
    this.actions = typeof actions === 'function' ? new actions() : actions;
  }

  *run(): Task<void> {
    try {
      yield* withActions(this.actions, this.effects, yield* isAsync(), this.applyAll());
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
    } finally {
      yield* this.stager.clear();
      if (!this.controls.signal?.aborted) {
        yield* attempt(
          this.reuser.settle(),
          (error) => !!this.context.errors.set('.', this.context.errors.get('.') ?? asError(error)),
        );
      }
    }
  }

  /** Whether a change is made by one rename. A user's actions may decline the deletion, so theirs never are. */
  private isRename({ reuse }: Change): boolean {
    return reuse?.deletion !== undefined && !this.settings.actions;
  }

  private *applyAll(): Task<void> {
    const { plan, errors, source, root } = this.context;
    const waits = (change: Change): boolean => this.isRename(change) || change.linkTo !== undefined;
    const writes = plan.writes.concat(plan.lateWrites);
    for (const change of plan.leftovers) yield* this.apply(change);
    // A donor is taken before a write replaces it.
    for (const change of writes) {
      if (change.reuse && !waits(change)) yield* this.guarded(change, this.stager.stage(change));
    }
    yield* this.write(plan.writes.filter((change) => !waits(change)));
    // An obstacle goes only when all that replaces it has been copied.
    for (const change of errors.size > 0 ? [] : plan.lateWrites) {
      if (!waits(change) && !change.reuse) yield* this.guarded(change, this.stager.stage(change));
    }
    if (errors.size === 0) for (const change of plan.obstacles) yield* this.apply(change);
    if (errors.size === 0) for (const change of plan.lateWrites) if (!waits(change)) yield* this.apply(change);
    const waiting = (errors.size === 0 ? writes : plan.writes).filter(waits);
    for (const change of waiting) if (!change.linkTo) yield* this.rename(change);
    const unwritten = new Set(writes.filter(({ done }) => !done).map(({ spelling }) => spelling));
    for (const change of waiting.filter(({ linkTo }) => linkTo)) {
      if (unwritten.has(change.linkTo ?? '')) change.linkTo = undefined;
      yield* this.apply(change);
    }
    if (this.settings.owners) yield* this.guarded(undefined, copyDirectoryOwners(source, root));
    yield* this.flushDirectories();
    this.forgetVanished();
    if (errors.size > 0) return;
    this.progress.beginDeleting();
    for (const change of plan.deletions) yield* this.apply(change);
    yield* this.flushDirectories();
  }

  /** Plain copies go to the workers, while this thread makes the directories ahead of them. */
  private *write(changes: readonly Change[]): Task<void> {
    const { source, root, backups, collisions } = this.context;
    const { threads, signal, onProgress } = this.controls;
    const spec = {
      ...this.copying,
      algorithm: this.copying.algorithm.name,
      root: source.origin.root.path,
      destination: root.path,
    };
    const onTally = ({ bytes }: { bytes: number }): void => {
      this.workerBytes = bytes;
      this.report(0);
    };
    const changed: Change[] = [];
    const workload = yield* Workload.begin(
      MIRROR_JOB,
      spec,
      { from: source.origin.root.fs, to: root.fs },
      { threads, signal, onProgress: onProgress && onTally },
      {
        known: (change: Change) => bareReading(change.entry?.hex ?? '', 0, change.isNew ? NEW_NAME : 0),
        done: (change) => this.finished(change),
        failed: (change, error) =>
          this.settings.live && hasCode(error, 'ERR_FILE_CHANGED')
            ? void changed.push(change)
            : this.fail(change, error),
      },
    );
    const isPlain = (change: Change): boolean =>
      !this.settings.actions &&
      !backups &&
      change.action === 'copyFile' &&
      !change.attributesOnly &&
      !change.reuse &&
      change.from === change.spelling &&
      !collisions.has(change);
    yield* workload.run(this.distribute(changes, isPlain, (change) => workload.add(change)));
    for (const change of changed) yield* this.apply(change);
  }

  private *distribute(
    changes: readonly Change[],
    isPlain: (change: Change) => boolean,
    delegate: (change: Change) => void,
  ): Task<void> {
    for (const change of changes) {
      if (!isPlain(change)) yield* this.apply(change);
      else if (!this.lacksDirectory(change)) delegate(change);
    }
  }

  private lacksDirectory({ path }: Change): boolean {
    const { errors } = this.context;
    return errors.has('.') || coverOf(errors, parentIn(path)) !== undefined;
  }

  /** Where no rename will do, and after an error, when nothing may be deleted, it is a copy after all. */
  private *rename(change: Change): Task<void> {
    const { source, errors, collisions } = this.context;
    const { donor, deletion } = change.reuse ?? {};
    if (donor && deletion && errors.size === 0 && !collisions.has(change)) {
      const renamed = (): void => [change, deletion].forEach((each) => this.finished(each));
      yield* this.guarded(
        change,
        this.reuser.rename(
          this.stager.targetOf(donor),
          placeIn(source.origin.root, change.from),
          this.stager.targetOf(change),
          renamed,
        ),
      );
    }
    if (!change.done) change.reuse = undefined;
    yield* this.apply(change);
  }

  private *apply(change: Change): Task<void> {
    const { path, action } = change;
    const isStopped = this.context.errors.has(path) || this.vanished.has(change) || this.lacksDirectory(change);
    if (isStopped || (action === 'deleteDirectory' && this.failedDirectories.has(path))) return;
    if (!change.done) yield* this.guarded(change, this.perform(change));
    if (change.done && change.entry) this.report(0);
  }

  private *perform(change: Change): Task<void> {
    const { actions, effects } = this;
    const { action } = change;
    const { from, to } = (effects.intent = yield* this.stager.intentOf(change));
    const other = this.context.collisions.get(change);
    if (
      other !== undefined &&
      (change.isNew || change.stagingDirectory !== undefined) &&
      (yield* lstatIfAny(this.stager.targetOf(change)))
    ) {
      throw collision(this.stager.targetOf(change), other);
    }
    const call = (): unknown =>
      action === 'copyFile' || action === 'createSymlink' ? actions[action](from, to) : actions[action](to);
    yield* callAction(actions, call, to);
    this.finished(change);
  }

  private *guarded(change: Change | undefined, task: Task<unknown>): Task<void> {
    this.controls.signal?.throwIfAborted();
    try {
      yield* task;
    } catch (error) {
      this.fail(change, error);
    }
  }

  private fail(change: Change | undefined, thrown: unknown): void {
    const { source, errors, unsteady } = this.context;
    this.controls.signal?.throwIfAborted();
    if (change && this.settings.live && isVanished(thrown, source.origin.root)) {
      unsteady.add(change.path);
      return void this.vanished.add(change);
    }
    const { path = '', action } = change ?? {};
    const type = action && TYPES[action];
    const error = asError(
      adviseLive(
        change && type ? explainLimits(thrown, this.stager.targetOf(change), type) : thrown,
        source.origin.root,
      ),
    );
    errors.set(path || '.', error);
    addAncestors(this.failedDirectories, path);
    if (!this.controls.onError) throw new Halt();
    this.controls.onError(error);
  }

  /** What vanished counts as absent: it is no longer to be copied, and its old copy goes if the limits allow that. */
  private forgetVanished(): void {
    const { plan, source } = this.context;
    const { deletes, maxDelete } = this.settings;
    const stale = [...this.vanished].flatMap(({ old }) =>
      old ? newChange('deleteFile', old.path, old.spelling, old) : [],
    );
    for (const change of this.vanished) change.entry = undefined;
    const count = [...plan.obstacles, ...plan.deletions, ...stale].filter(({ entry }) => entry).length;
    if (deletes && count <= maxDelete && this.vanished.size < source.entries.length) {
      for (const change of stale) plan.deletions.unshift(change);
    }
  }

  private finished(change: Change): void {
    change.done = true;
    this.progress.count(change);
    if (this.settings.fsync) this.touched.add(above(this.stager.targetOf(change)).path);
  }

  private *flushDirectories(): Task<void> {
    for (const path of this.touched) yield* this.guarded(undefined, flush({ fs: this.context.root.fs, path }));
    this.touched.clear();
  }

  private report(underWay: number): void {
    this.progress.report(this.workerBytes + this.effects.bytes + underWay);
    if (underWay > 0) this.controls.signal?.throwIfAborted();
  }
}

export function applyPlan(context: MirrorContext, settings: MirrorSettings, controls: Controls): Task<void> {
  return new Run(context, settings, controls).run();
}
