// The times of copies, which Node and libuv hand to the system in different ways from version to version.
import fs from 'node:fs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { APIS, scratch } from '../support/trees.js';

const CONTENTS = { small: 'x', large: 'x'.repeat(300_000) };
const CASES = APIS.flatMap((api) => Object.keys(CONTENTS).map((size) => ({ ...api, size })));

describe.for(CASES)('the copy of a $size file, $name', ({ on, size }) => {
  test("has its source's whole seconds to the nanosecond", async () => {
    const root = scratch({ f: CONTENTS[size] });
    fs.utimesSync(`${root}/f`, 1_700_000_000, 1_700_000_000);
    await on(Path.of(root, 'f')).copyTo(`${root}/copy`);
    expect(fs.statSync(`${root}/copy`, { bigint: true }).mtimeNs).toBe(1_700_000_000_000_000_000n);
  });

  test("has its source's milliseconds, also as the copy of a copy", async () => {
    const root = Path.of(scratch({ f: CONTENTS[size] }));
    for (const milliseconds of [1_700_000_000_001, 1_700_000_000_123, 1_799_999_999_999]) {
      const source = root.join('f').utimes(new Date(milliseconds), new Date(milliseconds));
      const first = await on(source).copyTo(root.join('first'), { overwrite: true });
      const second = await on(first).copyTo(root.join('second'), { overwrite: true });
      expect(fs.statSync(second.path).mtimeMs).toBe(milliseconds);
    }
  });

  test('has the present time without preserveTimes', async () => {
    const source = Path.of(scratch({ f: CONTENTS[size] }), 'f').utimes(5, 5);
    const copy = await on(source).copyTo(source.withName('copy'), { preserveTimes: false });
    expect(fs.statSync(copy.path).mtimeMs).toBeGreaterThan(Date.now() - 600_000);
  });
});
