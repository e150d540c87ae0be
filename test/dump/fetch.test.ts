import { expect, test } from 'vitest';
import { symbolicate } from 'whereami-ts/dump';

test.each(['localhost', 'file:///', 'http://127.0.0.1/assets'])(
  '%s is no origin',
  async (fetch) => {
    await expect(symbolicate('', { fetch })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  },
);
