import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { TestServer } from '../browser/support/server.js';
import { browserSuite } from '../browser/support/suite.js';

const suite = browserSuite();
let cdn: TestServer;
beforeAll(async () => void (cdn = await TestServer.start()));
afterAll(() => cdn.close());

/** The policy that the docs state. */
const POLICY = /```http\nContent-Security-Policy:([^`]+)```/
  .exec(readFileSync('docs/installing.md', 'utf8'))![1]
  .replace(/\s+/g, ' ');

const APP = `
  window.violations = [];
  addEventListener('securitypolicyviolation', (event) => violations.push(event.violatedDirective + ' ' + event.blockedURI));
  const [video, element] = document.querySelectorAll('video, vvc-video');
  const hls = new Hls({ startLevel: 0 });
  VvcPlayer.attachHls(hls, OPTIONS);
  hls.loadSource('/media/closed-ts/master.m3u8');
  hls.attachMedia(video);
  element.src = '/test/real-world/sound/ac3.ts';
  window.started = Promise.all([video, element].map((player) => new Promise((resolve) => {
    player.addEventListener('error', () => resolve(player.error.message));
    VvcPlayer.outputOf(player).events$.subscribe(({ code, message }) => code === 'unplayable-track' && resolve(message));
    VvcPlayer.outputOf(player).frames$.subscribe(() => resolve('drawn'));
  })));`;

async function play(policy: string, scriptUrl: string, options = {}) {
  suite.server.on('/app.js', { body: APP.replace('OPTIONS', JSON.stringify(options)) });
  const scripts = ['/node_modules/hls.js/dist/hls.min.js', scriptUrl, '/app.js'].map(
    (url) => `<script src="${url}"></script>`,
  );
  suite.server.on('/strict.html', {
    body: `<!doctype html><video width="320" muted></video><vvc-video muted></vvc-video>${scripts.join('')}`,
    headers: { 'content-security-policy': policy },
  });
  // A worker goes by the policy that its own script comes with.
  suite.server.on('/dist/vvc-worker.js', { headers: { 'content-security-policy': policy } });
  const page = await suite.open('');
  await page.goto(suite.server.url('/strict.html'));
  return page.evaluate('started.then((results) => ({ results, violations }))');
}

const CLEAN = { results: ['drawn', 'drawn'], violations: [] };

test('it plays under the policy in the docs, which has no unsafe-eval', async () => {
  expect(POLICY).not.toContain("'unsafe-eval'");
  expect(await play(POLICY, '/dist/vvc-player.iife.js')).toEqual(CLEAN);
});

test('so it does from another origin, added where the docs say', async () => {
  const policy = POLICY.replace(/(script|connect|worker)-src/g, `$& ${cdn.url('')}`);
  expect(await play(policy, cdn.url('/dist/vvc-player.iife.js'))).toEqual(CLEAN);
});

test('baseUrl finds side files that are not beside the script', async () => {
  suite.server.on('/js/bundle.js', { body: readFileSync('dist/vvc-player.iife.js') });
  expect(await play(POLICY, '/js/bundle.js', { baseUrl: '/dist' })).toEqual(CLEAN);
});

test('a policy that forbids WebAssembly gives an error that says what to add', async () => {
  const { results } = (await play(POLICY.replace("'wasm-unsafe-eval'", ''), '/dist/vvc-player.iife.js')) as any;
  expect(results).toEqual(Array(2).fill(expect.stringContaining('wasm-unsafe-eval')));
});
