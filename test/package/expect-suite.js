import { expect } from 'vitest';
import { manyFiles, sha256 } from '../support/trees.js';

export const ON_WORKERS = { started: expect.toSatisfy((count) => count > 0), failed: 0 };
export const ON_ONE_THREAD = { started: 0, failed: 0 };

/** The digest of the tree in consumer/suite.cjs, by the specification. */
function expectedHex() {
  const files = Object.entries({ ...manyFiles(1500), 'é 😀.bin': Buffer.alloc(3_000_000, 'abc') });
  files.sort(([left], [right]) => Buffer.compare(Buffer.from(left), Buffer.from(right)));
  return sha256(files.map(([path, data]) => `${sha256(data)}  ${path}\n`).join(''));
}

export function expectSuite(output, workers) {
  expect(JSON.parse(output)).toEqual({ hex: expectedHex(), workers });
}
