// What each change needs to know of its source, and the copies that are made ahead of their turn.
import { digestOfText } from '../digest/schemes.js';
import { onBehalfOf, temporaryIn } from '../files/temporary.js';
import type { Place } from '../io/place.js';
import { parentIn, placeIn } from '../io/relative.js';
import { lstatIfAny } from '../io/status.js';
import { attempt, type Task } from '../io/task.js';
import type { Change, MirrorContext } from './change.js';
import type { Effects, Intent } from './effects.js';
import { changedSinceDigest } from './live.js';
import type { MirrorSettings } from './options.js';
import type { Reuser } from './reuse.js';

export class Stager {
  private readonly staged = new Map<Change, Intent>();

  constructor(
    private readonly context: MirrorContext,
    private readonly settings: MirrorSettings,
    private readonly effects: Effects,
    private readonly reuser: Reuser,
  ) {}

  targetOf({ spelling }: Pick<Change, 'spelling'>): Place {
    return placeIn(this.context.root, spelling);
  }

  *intentOf(change: Change): Task<Intent> {
    const ready = this.staged.get(change);
    if (ready) return ready;
    const { source, unsteady } = this.context;
    const { action, entry, attributesOnly, linkTo } = change;
    const from = placeIn(source.origin.root, change.from);
    const intent = { from: from.path, to: this.targetOf(change).path };
    const onChanged = (hex: string): void => {
      unsteady.add(change.path);
      change.entry = entry && { ...entry, hex };
    };
    if (action === 'copyFile') {
      return {
        ...intent,
        hex: entry?.hex,
        attributesOnly,
        linkTo: linkTo && this.targetOf({ spelling: linkTo }).path,
        onChanged: this.settings.live ? onChanged : undefined,
      };
    }
    if (action === 'createDirectory' && this.settings.permissions !== false) {
      // We must be able to fill it, in this run and in the next.
      return { ...intent, mode: ((yield* from.fs.stat(from.path)).mode & 0o7777) | 0o700 };
    }
    if (action !== 'createSymlink') return intent;
    const text = yield* from.fs.readlink(from.path);
    const hex = digestOfText(source.recipe, text);
    if (hex !== entry?.hex && !this.settings.live) throw changedSinceDigest(from);
    if (hex !== entry?.hex) onChanged(hex);
    return { ...intent, from: text, owner: this.settings.owners ? yield* from.fs.lstat(from.path) : undefined };
  }

  *stage(change: Change): Task<void> {
    const { action, reuse, stagingDirectory } = change;
    if (action === 'createDirectory') return;
    const intent = yield* this.intentOf(change);
    const target = this.targetOf(change);
    const temporary = yield* this.temporaryFor(stagingDirectory ?? parentIn(change.spelling));
    this.staged.set(change, { ...intent, staged: temporary });
    const staging = {
      from: { fs: this.context.source.origin.root.fs, path: intent.from },
      temporary,
      target,
      expected: intent.hex,
    };
    if (action === 'createSymlink') {
      yield* onBehalfOf(target, temporary, this.effects.stageLink(intent.from, temporary, target, intent.owner));
    } else {
      yield* onBehalfOf(
        target,
        temporary,
        reuse
          ? this.reuser.stage(this.targetOf(reuse.donor), staging)
          : this.effects.stageFile(staging, intent.onChanged),
      );
    }
  }

  /** In that directory, or in the nearest one above it that has been made by now. */
  private *temporaryFor(directory: string): Task<Place> {
    const place = this.targetOf({ spelling: directory });
    return directory === '' || (yield* lstatIfAny(place))
      ? temporaryIn(place)
      : yield* this.temporaryFor(parentIn(directory));
  }

  /** Removes the copies that were not used. */
  *clear(): Task<void> {
    for (const { staged } of this.staged.values()) if (staged) yield* attempt(staged.fs.unlink(staged.path));
  }
}
