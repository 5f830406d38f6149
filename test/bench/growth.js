// How the time and memory of a program grow when its input is ten times as large.
import fs from 'node:fs';
import { join } from 'node:path';
import { median, timed } from './measure.js';
import { program, scratch } from './setting.js';

function measure(programName, fileName, content) {
  const directory = fs.mkdtempSync(join(scratch, 'shape-'));
  const file = join(directory, fileName);
  const results = [1, 2, 3].map(() => {
    fs.writeFileSync(file, content);
    return timed(program(programName, file));
  });
  fs.rmSync(directory, { recursive: true });
  const [outcome, memory] = results[0].output.trim().split(' ');
  return { seconds: median(results.map(({ seconds }) => seconds)), memory: Number(memory), outcome };
}

/** `programName` is one of programs.js that prints its outcome and its peak memory. `make` gives the content for a count. */
export function growthOf({ programName, fileName, count, make }) {
  const usual = measure(programName, fileName, make(count));
  const large = measure(programName, fileName, make(count * 10));
  const growth = (key) => `${(large[key] / usual[key]).toFixed(1)}×`;
  return `time ${growth('seconds')} to ${large.seconds.toFixed(2)} s, memory ${growth('memory')} to ${large.memory} MB, ${large.outcome}`;
}
