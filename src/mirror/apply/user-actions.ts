// Lets each change pass through the user's `MirrorActions`, which may carry it out, alter it or decline it.
import { PathError } from '../../errors.js';
import { awaitIfAsync, isPromise, runAsync, runSync, type Task } from '../../io/task.js';
import { type MirrorActions, performers } from '../actions.js';
import type { MethodCall } from './unplanned.js';

export interface UserActionsOptions {
  readonly isAsync: boolean;
  /** Carries out a call that is not the one which the plan asks for. */
  readonly performUnplanned: (call: MethodCall) => Task<void>;
}

function isSameCall(left: MethodCall, right: MethodCall): boolean {
  return left.method === right.method && left.from === right.from && left.path === right.path;
}

export class UserActions {
  private planned: { readonly call: MethodCall; readonly change: () => Task<void> } | undefined;
  /** What the base class has begun, in case an override does not wait for it. */
  private readonly underWay: Promise<void>[] = [];

  /** Ties `actions` to this mirror until {@link release}. */
  constructor(
    private readonly actions: MirrorActions,
    private readonly options: UserActionsOptions,
  ) {
    if (performers.has(actions)) {
      const reason = "these 'actions' serve another mirror now; pass the class, or a new instance";
      throw new PathError('ERR_INVALID_OPTION', undefined, reason);
    }
    performers.set(actions, (call) => this.perform(call));
  }

  release(): void {
    performers.delete(this.actions);
  }

  /** Calls the user's method, and returns when all that it began has ended. Its call of `super` runs `change`. */
  *call(call: MethodCall, change: () => Task<void>): Task<void> {
    this.planned = { call, change };
    let wasAwaited: boolean;
    let outcomes: PromiseSettledResult<void>[];
    try {
      const returned = this.callMethod(call);
      wasAwaited = isPromise(returned);
      if (isPromise(yield* awaitIfAsync(returned))) {
        const reason = 'an action returned a promise, which only path.async can wait for';
        throw new PathError('ERR_INVALID_OPTION', call.path, reason);
      }
    } finally {
      outcomes = this.underWay.length > 0 ? yield* awaitIfAsync(Promise.allSettled(this.underWay.splice(0))) : [];
    }
    // An override that waited has seen any failure, and may have dealt with it.
    const failure = wasAwaited ? undefined : outcomes.find((outcome) => outcome.status === 'rejected');
    if (failure) throw failure.reason;
  }

  private callMethod(call: MethodCall): unknown {
    const { actions } = this;
    return call.from === undefined ? actions[call.method](call.path) : actions[call.method](call.from, call.path);
  }

  private perform(call: MethodCall): void | Promise<void> {
    const { planned, options } = this;
    const task = planned && isSameCall(planned.call, call) ? planned.change() : options.performUnplanned(call);
    if (!options.isAsync) return runSync(task);
    const promise = runAsync(task);
    // `call` looks at the outcome, so a failure that the override ignores is no unhandled rejection.
    promise.catch(() => undefined);
    this.underWay.push(promise);
    return promise;
  }
}
