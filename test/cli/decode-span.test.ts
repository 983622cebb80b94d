import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { TestServer } from '../browser/support/server.js';
import { mediaPath } from '../media/support.js';
import { vvcPlayer } from '../support/command.js';

const FILM = 'closed-ts/180p-0.ts';

async function digestsOf(...args: string[]): Promise<string[]> {
  const outcome = await vvcPlayer(['decode', '--frame-md5', '--threads', '1', ...args]);
  expect(outcome).toMatchObject({ status: 0, stderr: '' });
  return outcome.stdout.trimEnd().split('\n');
}

test('a URL gives the pictures of its file, and --from and --to a span of them', async () => {
  const server = await TestServer.start();
  onTestFinished(() => server.close());
  const url = server.url(`/media/${FILM}`);
  const whole = await digestsOf(mediaPath(FILM));
  expect(await digestsOf(url)).toEqual(whole);
  expect(await digestsOf(url, '--from', '0.5', '--to', '0:01')).toEqual(whole.slice(15, 30));
  expect(await digestsOf(mediaPath(FILM), '--from', '2')).toEqual(whole.slice(60));
});

test.each([
  [/past the end/, [mediaPath(FILM), '--from', '3']],
  [/--to must be later than 1/, [mediaPath(FILM), '--from', '1', '--to', '1']],
  [/not standard input/, ['-', '--to', '1']],
])('%s is a wrong call', async (message, args) => {
  expect(await vvcPlayer(['decode', ...args])).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test.each([
  ['poster.PNG', /warning: .* not an image/],
  ['film.mp4', /warning: .* not a container/],
])('raw planes under the name %s get a warning', async (name, message) => {
  const folder = mkdtempSync(join(tmpdir(), 'vvc-span-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const outcome = await vvcPlayer(['decode', mediaPath(FILM), '--to', '0.01', '-o', join(folder, name)]);
  expect(outcome).toMatchObject({ status: 0, stderr: expect.stringMatching(message) });
});
