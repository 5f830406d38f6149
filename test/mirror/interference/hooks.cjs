// Counts the calls of node:fs on every thread, and disturbs the run at one of them. Each worker preloads this file.
const { spawnSync } = require('node:child_process');
const threads = require('node:worker_threads');
const { CHANGING, wrapCalls } = require('./wrap-calls.cjs');

const FIELDS = ['isOn', 'calls', 'firstChange', 'point', 'thread', 'length'];
const HEADER = 4 * FIELDS.length;

const memory = threads.getEnvironmentData('interference') ?? new SharedArrayBuffer(4096);
const numbers = new Int32Array(memory, 0, FIELDS.length);
const get = (field) => Atomics.load(numbers, FIELDS.indexOf(field));
const set = (field, value) => Atomics.store(numbers, FIELDS.indexOf(field), value);
let isDisturbing = false;

/** Runs the round's shell command, or gives the error with which the call is to fail. */
function disturb(syscall, subject) {
  const { command, code } = JSON.parse(Buffer.from(memory, HEADER, get('length')).toString());
  set('thread', threads.isMainThread ? 1 : 2);
  if (code) {
    const path = typeof subject === 'string' ? subject : undefined;
    return Object.assign(new Error(`${code}: injected, ${syscall}`), { code, syscall, path });
  }
  isDisturbing = true;
  spawnSync('sh', ['-c', command]);
  isDisturbing = false;
}

function beforeCall(syscall, [subject]) {
  if (!get('isOn') || isDisturbing) return undefined;
  const number = Atomics.add(numbers, FIELDS.indexOf('calls'), 1) + 1;
  if (CHANGING.includes(syscall)) Atomics.compareExchange(numbers, FIELDS.indexOf('firstChange'), 0, number);
  return number === get('point') ? disturb(syscall, subject) : undefined;
}

wrapCalls(beforeCall);

if (threads.isMainThread) {
  threads.setEnvironmentData('interference', memory);
  threads.Worker = class extends threads.Worker {
    constructor(file, options) {
      super(file, { ...options, execArgv: ['--require', __filename] });
    }
  };
}

/** Runs `run`, and at its call number `point` runs `disturbance.command`, or fails with `disturbance.code`. */
exports.disturbed = async function disturbed(point, disturbance, run) {
  numbers.fill(0);
  set('length', Buffer.from(memory, HEADER).write(JSON.stringify(disturbance)));
  set('point', point);
  set('isOn', 1);
  const outcome = {};
  try {
    outcome.result = await run();
  } catch (error) {
    outcome.error = error;
  }
  set('isOn', 0);
  const thread = [undefined, 'main', 'worker'][get('thread')];
  return { ...outcome, calls: get('calls'), firstChange: get('firstChange'), thread };
};
