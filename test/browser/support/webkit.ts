// WebKitGTK behind the few methods of Playwright that the tests for every engine use. It has one page at a time.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PNG } from 'pngjs';
import type { Rectangle } from './screen.js';
import { XScreen } from './x-screen.js';

type Command = (method: string, path: string, body?: object) => Promise<any>;

/** The size of MiniBrowser's window. */
const SCREEN = { x: 0, y: 0, width: 1024, height: 768 };
const MAGENTA = 0xffff00ff;
const NOTE_ERRORS = `window.uncaught = [];
  addEventListener('error', ({ message }) => uncaught.push(message));
  addEventListener('unhandledrejection', ({ reason }) => uncaught.push(String(reason)));`;

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function waitFor<T>(what: string, attempt: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (let tries = 0; tries < 1500; tries++, await sleep(20)) {
    const result = await attempt();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

const commandsTo =
  (base: string): Command =>
  async (method, path, body) => {
    const response = await fetch(base + path, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebDriver ${path}: ${value.error}: ${value.message}`);
    return value;
  };

/** Runs in the page. Colours the first pixel of the window's last row, and gives that row. */
async function markCorner(colour: unknown): Promise<number> {
  for (let i = 0; i < 2; i++) await new Promise(requestAnimationFrame);
  const style = (window.cornerStyle ??= document.head.appendChild(document.createElement('style')));
  style.textContent = `html::after { content: ''; position: fixed; z-index: 999; left: 0; bottom: 0; border: 1px solid ${colour} }`;
  return innerHeight - 1;
}

class WebKitPage {
  private onError?: (error: Error) => void;
  private screenshots = 0;

  constructor(
    private readonly command: Command,
    private readonly readPage: (clip: Rectangle) => PNG,
  ) {}

  /** Uncaught errors are reported when the page closes. */
  on(_: 'pageerror', listener: (error: Error) => void): void {
    this.onError = listener;
  }

  async goto(url: string): Promise<void> {
    await this.command('POST', '/url', { url });
    await this.evaluate(NOTE_ERRORS);
  }

  async evaluate(code: string | ((argument: unknown) => unknown), argument?: unknown): Promise<any> {
    const expression = typeof code === 'string' ? code : `(${code})(${JSON.stringify(argument)})`;
    const script = `const [expression, done] = arguments;
      (async () => JSON.stringify({ value: await (0, eval)(expression) }))()
        .then(done, (error) => done(JSON.stringify({ error: String(error) })));`;
    const { value, error } = JSON.parse(await this.command('POST', '/execute/async', { script, args: [expression] }));
    if (error) throw new Error(error);
    return value;
  }

  /** WebDriver's own screenshots leave out composited layers, so this reads the screen, once the page is drawn there. */
  async screenshot({ clip }: { clip: Rectangle }): Promise<Buffer> {
    // The screen can be several frames behind the page, so a pixel in its corner changes colour to show when it is not.
    const channel = this.screenshots++ % 3;
    const y = await this.evaluate(markCorner, ['#f00', '#0f0', '#00f'][channel]);
    await waitFor('the screen to catch up', () => {
      const { data } = this.readPage({ x: 0, y, width: 1, height: 1 });
      return [0, 1, 2].every((other) => other === channel || data[other] < data[channel] / 2);
    });
    return PNG.sync.write(this.readPage(clip));
  }

  async close(): Promise<void> {
    for (const message of await this.evaluate('window.uncaught ?? []')) this.onError?.(new Error(message));
    await this.command('POST', '/url', { url: 'about:blank' });
  }
}

/** WebKitGTK's MiniBrowser, on a screen of its own. */
export class WebKit {
  private readonly folder = mkdtempSync(join(tmpdir(), 'vvc-webkit-'));
  private screen?: XScreen;
  private driver?: ChildProcess;
  private session?: Command;
  /** Where the page starts on the screen. */
  private origin = { x: 0, y: 0 };

  static async start(driverPath: string, args: string[]): Promise<WebKit> {
    const browser = new WebKit();
    try {
      await browser.open(driverPath, args);
    } catch (error) {
      await browser.close();
      throw error;
    }
    return browser;
  }

  async newPage(): Promise<WebKitPage> {
    const { x, y } = this.origin;
    return new WebKitPage(this.session!, (clip) => this.screen!.read({ ...clip, x: x + clip.x, y: y + clip.y }));
  }

  async close(): Promise<void> {
    await this.session?.('DELETE', '').catch(() => {});
    if (this.driver?.kill()) await once(this.driver, 'exit');
    await this.screen?.stop();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  private async open(driverPath: string, extraArgs: string[]): Promise<void> {
    const { folder } = this;
    const screen = (this.screen = await XScreen.start(folder, SCREEN.width, SCREEN.height));
    const port = await freePort();
    const env = {
      PATH: process.env.PATH,
      HOME: folder,
      XDG_RUNTIME_DIR: folder,
      DISPLAY: screen.display,
      NO_AT_BRIDGE: '1',
    };
    this.driver = spawn(driverPath, [`--port=${port}`, '--host=127.0.0.1'], { env, stdio: 'ignore' });
    const base = `http://127.0.0.1:${port}`;
    const driver = commandsTo(base);
    await waitFor('WebKitWebDriver', () => driver('GET', '/status').catch(() => {}));

    const args = ['--automation', ...extraArgs];
    const alwaysMatch = { timeouts: { script: 170_000 }, 'webkitgtk:browserOptions': { args } };
    const { sessionId } = await driver('POST', '/session', { capabilities: { alwaysMatch } });
    this.session = commandsTo(`${base}/session/${sessionId}`);

    await this.session('POST', '/url', { url: 'data:text/html,<body style="background:%23f0f">' });
    const script = 'return innerWidth * innerHeight';
    // Until all of the page is drawn, its first pixel on the screen need not be its corner.
    const pixels = await waitFor('a whole page on the screen', async () => {
      const area = await this.session!('POST', '/execute/sync', { script, args: [] });
      const pixels = new Uint32Array(Uint8Array.from(screen.read(SCREEN).data).buffer);
      return pixels.filter((pixel) => pixel === MAGENTA).length === area ? pixels : undefined;
    });
    const corner = pixels.indexOf(MAGENTA);
    this.origin = { x: corner % SCREEN.width, y: Math.floor(corner / SCREEN.width) };
  }
}
