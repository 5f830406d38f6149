// The one executor: it runs a plan phase by phase, and gives the journal of what happened.
import type { Controls } from '../../digest/options.js';
import { asError, hasCode } from '../../errors.js';
import { above } from '../../io/place.js';
import { isAsync, type Task } from '../../io/task.js';
import { Workload } from '../../threads/workload.js';
import { Journal, WHOLE_TREE } from '../journal.js';
import { type Action, type Copy, isWrite, type Phase, type Plan } from '../plan/action.js';
import { requireSameRoot } from '../roots.js';
import type { Survey } from '../survey/facts.js';
import { type Context, copyFileOptionsOf } from './context.js';
import { expectedOf } from './copy-file.js';
import { expectationOf, MIRROR_JOB } from './copy-job.js';
import { allowedDeletions } from './deletion-check.js';
import { Failures, Halt } from './failures.js';
import { flush } from './flush.js';
import { Operations } from './operations.js';
import { Performer } from './performer.js';
import { MirrorProgress } from './progress.js';
import { ScannedTree } from './scanned-tree.js';
import { type MethodCall, performUnplanned } from './unplanned.js';
import { UserActions } from './user-actions.js';

class Executor {
  readonly journal: Journal;
  private readonly context: Context;
  private readonly userActions: UserActions | undefined;
  private readonly performer: Performer;
  private readonly failures: Failures;
  private readonly progress: MirrorProgress;
  /** Under `fsync`, the paths of the directories that have changed since they were last flushed. */
  private readonly unflushed = new Set<string>();
  private bytesCopiedByPool = 0;
  /** Until the last phase deletes, a failure takes the renames back. */
  private areRenamesFinal = false;

  constructor(
    private readonly plan: Plan,
    private readonly survey: Survey,
    private readonly controls: Controls,
    runsAsync: boolean,
  ) {
    const { settings } = survey;
    const { signal } = controls;
    const source = new ScannedTree(survey.source, signal);
    const destination = new ScannedTree(survey.destination, signal);
    const operations = new Operations({
      copying: copyFileOptionsOf(survey),
      onBytes: (bytes) => this.reportWithinFile(bytes),
      signal,
      destination,
      backups: settings.backups && {
        directory: settings.backups,
        destination: destination.root,
        fsync: settings.fsync,
      },
    });
    this.journal = new Journal(plan);
    this.context = { settings, source, destination, operations, journal: this.journal };

    const systems = { from: source.root.fs, to: destination.root.fs };
    const unplanned = (call: MethodCall): Task<void> => performUnplanned(call, operations, systems);
    const actions = typeof settings.actions === 'function' ? new settings.actions() : settings.actions;
    this.userActions = actions && new UserActions(actions, { isAsync: runsAsync, performUnplanned: unplanned });
    const { recipe } = survey.source;
    this.performer = new Performer(this.context, {
      recipe,
      collisions: plan.collisions,
      userActions: this.userActions,
    });
    this.failures = new Failures(this.context, controls);
    this.progress = new MirrorProgress(plan, this.journal, controls.onProgress);
  }

  *run(): Task<void> {
    try {
      for (const phase of this.plan.phases) yield* this.runPhase(phase);
      yield* this.flushDirectories();
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
    } finally {
      this.userActions?.release();
      const { files, donors, directories } = this.performer;
      yield* files.discardStaged();
      yield* this.undoRenamesAfterError();
      yield* this.cleanUp(donors.releaseLinks());
      yield* this.cleanUp(directories.relock());
    }
  }

  private *runPhase(phase: Phase): Task<void> {
    if (phase.condition === 'noError' && this.journal.errors.size > 0) return;
    const actions = phase.condition === 'mayDelete' ? yield* this.checkDeletions(phase) : phase.actions;
    if (phase === this.plan.phases.at(-1) && this.journal.errors.size === 0) {
      this.areRenamesFinal = true;
      this.progress.beginDeleting(actions);
    }
    if (actions.some((action) => this.suitsPool(action))) yield* this.runWithPool(actions);
    else for (const action of actions) yield* this.runAction(action);
    yield* this.undoRenamesAfterError();
  }

  private *checkDeletions(phase: Phase): Task<readonly Action[]> {
    // What has been written must outlast a power cut before what it supersedes goes.
    if (phase.actions.length > 0) yield* this.flushDirectories();
    try {
      return yield* allowedDeletions(phase, this.plan, this.survey, this.context);
    } catch (error) {
      this.failures.record(undefined, error);
      return [];
    }
  }

  private isDoneOrRuledOut(action: Action): boolean {
    if (isWrite(action) && this.journal.written.has(action.path)) return true;
    return this.failures.rulesOut(action);
  }

  private *runAction(action: Action): Task<void> {
    this.controls.signal?.throwIfAborted();
    if (this.isDoneOrRuledOut(action)) return;
    try {
      // A donor that was renamed has left its path already.
      const isDone = action.type === 'unlink' && this.journal.deleted.has(action.path);
      if (!isDone) yield* this.perform(action);
    } catch (error) {
      this.failures.record(action, error);
      return;
    }
    this.noteChange(action);
    if ('entry' in action && action.entry) this.report(0);
  }

  private *perform(action: Action): Task<void> {
    yield* requireSameRoot(this.context.destination);
    yield* this.performer.perform(action);
  }

  /** Workers do plain copies. They know neither the user's actions nor backups, and take one name for both trees. */
  private suitsPool(action: Action): action is Copy {
    const { actions, backups } = this.survey.settings;
    if (action.type !== 'copy' || action.isLate || actions || backups) return false;
    return action.spelling === action.entry.spelling && !this.plan.collisions.has(action.path);
  }

  /** The copies go to the pool, while this thread makes the directories ahead of them. */
  private *runWithPool(actions: readonly Action[]): Task<void> {
    const { source, destination, operations, settings } = this.context;
    const { threads, signal, onProgress } = this.controls;
    const { copying } = operations.options;
    const spec = {
      ...copying,
      algorithm: copying.algorithm.name,
      source: source.root.path,
      destination: destination.root.path,
      destinationMark: destination.rootMark,
    };
    const systems = { from: source.root.fs, to: destination.root.fs };
    const bytesBefore = this.bytesCopiedByPool;
    const onTally = ({ bytes }: { bytes: number }): void => {
      this.bytesCopiedByPool = bytesBefore + bytes;
      this.report(0);
    };
    const unsteady: Copy[] = [];
    const controls = { threads, signal, onProgress: onProgress && onTally };
    const pool = yield* Workload.begin(MIRROR_JOB, spec, systems, controls, {
      known: ({ entry, old }: Copy) => expectationOf(expectedOf(entry), old?.mode),
      done: (copy, reading) => {
        if (reading) this.journal.recordWrite(copy, reading);
        this.noteChange(copy);
      },
      failed: (copy, error) => {
        if (settings.live && hasCode(error, 'ERR_FILE_CHANGED')) unsteady.push(copy);
        else this.failures.record(copy, error);
      },
    });
    yield* pool.run(this.distribute(actions, (copy) => pool.add(copy)));
    for (const copy of unsteady) yield* this.runAction(copy);
  }

  private *distribute(actions: readonly Action[], addToPool: (copy: Copy) => void): Task<void> {
    for (const action of actions) {
      if (!this.suitsPool(action)) yield* this.runAction(action);
      else if (!this.isDoneOrRuledOut(action)) addToPool(action);
    }
  }

  private noteChange(action: Action): void {
    if (!this.survey.settings.fsync || !('entry' in action)) return;
    this.unflushed.add(above(this.context.destination.at(action.spelling)).path);
  }

  private *flushDirectories(): Task<void> {
    for (const path of this.unflushed) {
      this.controls.signal?.throwIfAborted();
      this.unflushed.delete(path);
      try {
        yield* flush({ fs: this.context.destination.root.fs, path });
      } catch (error) {
        this.failures.record(undefined, error);
      }
    }
  }

  private *undoRenamesAfterError(): Task<void> {
    if (this.journal.errors.size === 0 || this.areRenamesFinal || this.controls.signal?.aborted) return;
    yield* this.cleanUp(this.performer.donors.undoRenames());
  }

  /** Runs each task whatever becomes of the others. A failure is reported, and hides none that came before it. */
  private *cleanUp(tasks: readonly Task<void>[]): Task<void> {
    for (const task of tasks) {
      try {
        yield* task;
      } catch (error) {
        if (!this.journal.errors.has(WHOLE_TREE)) this.journal.errors.set(WHOLE_TREE, asError(error));
      }
    }
  }

  private report(bytesUnderWay: number): void {
    this.progress.report(this.bytesCopiedByPool + this.context.operations.bytesCopied + bytesUnderWay);
  }

  private reportWithinFile(bytesUnderWay: number): void {
    this.report(bytesUnderWay);
    this.controls.signal?.throwIfAborted();
  }
}

export function* applyPlan(plan: Plan, survey: Survey, controls: Controls): Task<Journal> {
  const { cacheDirectory } = survey;
  if (cacheDirectory) yield* cacheDirectory.fs.mkpath(cacheDirectory.path);
  const executor = new Executor(plan, survey, controls, yield* isAsync());
  yield* executor.run();
  return executor.journal;
}
