import { vol } from 'memfs';
import * as pathsum from 'pathsum';
import { expect, test, vi } from 'vitest';
import check from './mocked.cjs';

vi.mock('node:fs', async () => {
  const { fs } = await import('memfs');
  return { ...fs, default: fs };
});

test('a mock of node:fs is heeded, with fake timers too', { timeout: 60_000 }, async () => {
  vi.useFakeTimers();
  await check(pathsum, vol, expect);
});
