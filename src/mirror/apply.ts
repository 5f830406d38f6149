// Carrying out a plan: writes first, then the swaps of files and directories, and deletions only if all went well.
import type { Controls } from '../digest/options.js';
import { bareReading, type Reading } from '../digest/reading.js';
import { digestOfText } from '../digest/schemes.js';
import type { Scan } from '../digest/snapshot.js';
import { asError } from '../errors.js';
import { onBehalfOf, temporaryIn } from '../files/temporary.js';
import { above, type Place } from '../io/place.js';
import { addAncestors, coverOf, parentIn, placeIn } from '../io/relative.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, isAsync, type Task } from '../io/task.js';
import { Workload } from '../threads/workload.js';
import { callAction, MirrorActions, withActions } from './actions.js';
import { collision } from './collisions.js';
import { changedSinceDigest } from './copy-file.js';
import { type CopySpec, MIRROR_JOB } from './copy-job.js';
import { Effects, flush, type Intent } from './effects.js';
import type { MirrorSettings } from './options.js';
import type { Change, Plan } from './plan.js';

export interface MirrorContext {
  readonly plan: Plan;
  readonly source: Scan;
  readonly root: Place;
  readonly backups: Place | undefined;
  /** New paths that the destination may take for one another. */
  readonly collisions: ReadonlyMap<Change, string>;
  /** Holds what could not be read, and gets what cannot be done. */
  readonly errors: Map<string, Error>;
}

/** Ends the run after a failure, which is in `errors` by then. */
class Halt extends Error {}

class Run {
  private readonly spec: CopySpec;
  private readonly effects: Effects;
  private readonly actions: MirrorActions;
  private readonly staged = new Map<Change, Intent>();
  /** Directories in which something failed, and which therefore cannot be deleted. */
  private readonly failedDirectories = new Set<string>();
  private readonly touched = new Set<string>();
  private progress = { phase: 'copy' as 'copy' | 'delete', files: 0, totalFiles: 0, bytes: 0 };
  private workerBytes = 0;

  constructor(
    private readonly context: MirrorContext,
    private readonly settings: MirrorSettings,
    private readonly controls: Controls,
  ) {
    const { source, root, backups } = context;
    const { algorithm, scheme, options: selection } = source.recipe;
    const copying = {
      algorithm,
      blob: scheme === 'git',
      follow: selection.symlinks === 'follow',
      fsync: settings.fsync,
    };
    this.spec = {
      ...copying,
      algorithm: algorithm.name,
      root: source.origin.root.path,
      destination: root.path,
    };
    const systems = { from: source.origin.root.fs, to: root.fs };
    this.effects = new Effects(systems, copying, (bytes) => this.report(bytes), backups && { root: backups, of: root });
    const { actions = MirrorActions } = settings;
    this.actions = typeof actions === 'function' ? new actions() : actions;
  }

  *run(): Task<void> {
    try {
      yield* withActions(this.actions, this.effects, yield* isAsync(), this.applyAll());
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
    } finally {
      for (const { staged } of this.staged.values()) if (staged) yield* attempt(staged.fs.unlink(staged.path));
    }
  }

  private *applyAll(): Task<void> {
    const { plan, errors } = this.context;
    const counted = (changes: Change[]): number => changes.filter(({ entry }) => entry).length;
    this.progress.totalFiles = counted(plan.writes) + counted(plan.lateWrites);
    for (const change of plan.leftovers) yield* this.apply(change);
    yield* this.write(plan.writes);
    // An obstacle goes only when all that replaces it has been copied.
    for (const change of errors.size > 0 ? [] : plan.lateWrites) yield* this.guarded(change.path, this.stage(change));
    if (errors.size === 0) for (const change of plan.obstacles) yield* this.apply(change);
    if (errors.size === 0) for (const change of plan.lateWrites) yield* this.apply(change);
    yield* this.flushDirectories();
    if (errors.size > 0) return;
    this.progress = {
      phase: 'delete',
      files: counted(plan.obstacles),
      totalFiles: counted(plan.obstacles) + counted(plan.deletions),
      bytes: 0,
    };
    for (const change of plan.deletions) yield* this.apply(change);
    yield* this.flushDirectories();
  }

  /** Plain copies go to the workers, while this thread makes the directories ahead of them. */
  private *write(changes: readonly Change[]): Task<void> {
    const { source, root, backups, collisions } = this.context;
    const { threads, signal, onProgress } = this.controls;
    const controls = {
      threads,
      signal,
      onProgress: onProgress && (({ bytes }: { bytes: number }) => this.reportWorkers(bytes)),
    };
    const workload = yield* Workload.begin<Change, CopySpec, Reading>(
      MIRROR_JOB,
      this.spec,
      { from: source.origin.root.fs, to: root.fs },
      controls,
      {
        known: (change) => bareReading(change.entry?.hex ?? '', 0),
        done: (change) => this.finished(change),
        failed: (change, error) => this.fail(change.path, error),
      },
    );
    const direct = !this.settings.actions && !backups;
    try {
      for (const change of changes) {
        const plain =
          direct &&
          change.action === 'copyFile' &&
          !change.modeOnly &&
          change.from === change.spelling &&
          !collisions.has(change);
        if (!plain) yield* this.apply(change);
        else if (!this.lacksDirectory(change)) workload.add(change);
      }
      yield* workload.finish();
    } finally {
      yield* workload.stop();
    }
  }

  private lacksDirectory({ path }: Change): boolean {
    const { errors } = this.context;
    return errors.has('.') || coverOf(errors, parentIn(path)) !== undefined;
  }

  private *intentOf(change: Change): Task<Intent> {
    const { source, root } = this.context;
    const from = placeIn(source.origin.root, change.from);
    const intent = { from: from.path, to: placeIn(root, change.spelling).path };
    if (change.action === 'copyFile') {
      return { ...intent, hex: change.entry?.hex, mode: change.modeOnly ? change.entry?.mode : undefined };
    }
    // We must be able to fill it, in this run and in the next.
    if (change.action === 'createDirectory') {
      return { ...intent, mode: ((yield* from.fs.stat(from.path)).mode & 0o7777) | 0o700 };
    }
    if (change.action !== 'createSymlink') return intent;
    const target = yield* from.fs.readlink(from.path);
    if (digestOfText(source.recipe, target) !== change.entry?.hex) throw changedSinceDigest(from);
    return { ...intent, from: target };
  }

  private *stage(change: Change): Task<void> {
    const intent = yield* this.intentOf(change);
    const staged =
      change.action === 'createDirectory'
        ? undefined
        : temporaryIn(placeIn(this.context.root, change.stagingDirectory ?? ''));
    this.staged.set(change, { ...intent, staged });
    if (!staged) return;
    const task =
      change.action === 'copyFile'
        ? this.effects.stageFile(intent.from, staged, intent.hex)
        : staged.fs.symlink(intent.from, staged.path);
    yield* onBehalfOf({ fs: staged.fs, path: intent.to }, staged, task);
  }

  private *apply(change: Change): Task<void> {
    if (this.lacksDirectory(change) || (change.action === 'deleteDirectory' && this.failedDirectories.has(change.path)))
      return;
    yield* this.guarded(change.path, this.perform(change));
    if (change.done && change.entry) this.report(0);
  }

  private *perform(change: Change): Task<void> {
    const { actions, effects } = this;
    const { action } = change;
    const { from, to } = (effects.intent = this.staged.get(change) ?? (yield* this.intentOf(change)));
    const place = { fs: this.context.root.fs, path: to };
    const other = this.context.collisions.get(change);
    if (other !== undefined && (change.isNew || change.stagingDirectory !== undefined) && (yield* lstatIfAny(place))) {
      throw collision(place, other);
    }
    const call = (): unknown =>
      action === 'copyFile' || action === 'createSymlink' ? actions[action](from, to) : actions[action](to);
    yield* callAction(actions, call, to);
    this.finished(change);
  }

  private *guarded(path: string, task: Task<void>): Task<void> {
    this.controls.signal?.throwIfAborted();
    try {
      yield* task;
    } catch (error) {
      this.fail(path, error);
    }
  }

  private fail(path: string, error: unknown): void {
    this.controls.signal?.throwIfAborted();
    this.context.errors.set(path || '.', asError(error));
    addAncestors(this.failedDirectories, path);
    if (!this.controls.onError) throw new Halt();
    this.controls.onError(asError(error));
  }

  private finished(change: Change): void {
    change.done = true;
    const deletes = change.action === 'deleteFile' || change.action === 'deleteDirectory';
    if (change.entry && deletes === (this.progress.phase === 'delete')) this.progress.files++;
    if (this.settings.fsync) this.touched.add(above(placeIn(this.context.root, change.spelling)).path);
  }

  private *flushDirectories(): Task<void> {
    for (const path of this.touched) yield* this.guarded('', flush({ fs: this.context.root.fs, path }));
    this.touched.clear();
  }

  private reportWorkers(bytes: number): void {
    this.workerBytes = bytes;
    this.report(0);
  }

  private report(underWay: number): void {
    const { progress, controls } = this;
    if (progress.phase === 'copy') {
      progress.bytes = Math.max(progress.bytes, this.workerBytes + this.effects.bytes + underWay);
    }
    controls.onProgress?.({ ...progress });
    if (underWay > 0) controls.signal?.throwIfAborted();
  }
}

export function applyPlan(context: MirrorContext, settings: MirrorSettings, controls: Controls): Task<void> {
  return new Run(context, settings, controls).run();
}
