import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';
import { launchFirefox } from './firefox.js';
import { WebKit } from './webkit.js';

export type BrowserName = 'chromium' | 'firefox' | 'webkit';

export const VIEWPORT = { width: 800, height: 600 };

/** Chromium's arguments for a WebGPU canvas that reaches the screen without a GPU. */
export const EMULATED_WEBGPU = [
  '--enable-unsafe-webgpu',
  '--enable-features=Vulkan',
  ...['webgpu-adapter', 'vulkan', 'angle'].map((layer) => `--use-${layer}=swiftshader`),
];

const BROWSERS = {
  chromium: {
    setting: 'CHROMIUM_PATH',
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'],
    places: ['/Applications/Google Chrome.app/Contents/MacOS/Google Chrome', chromium.executablePath()],
    debianPackage: 'chromium',
  },
  firefox: {
    setting: 'FIREFOX_PATH',
    commands: ['firefox-esr', 'firefox'],
    places: ['/Applications/Firefox.app/Contents/MacOS/firefox'],
    debianPackage: 'firefox-esr',
  },
  webkit: {
    setting: 'WEBKIT_DRIVER_PATH',
    commands: ['WebKitWebDriver'],
    places: [],
    debianPackage:
      '--no-install-recommends webkit2gtk-driver xvfb gstreamer1.0-libav gstreamer1.0-plugins-good gstreamer1.0-plugins-bad gstreamer1.0-gl',
  },
};

/**
 * Chromium loads its address bar's pop-ups for each new window, which takes a core from the page for a second. The switch
 * replaces Playwright's own, so the rest are those of its list that keep the browser off the network and predictable.
 */
const DISABLED_FEATURES = `WebUIOmniboxPopup WebUIOmniboxAimPopup
  AimEnabled DestroyProfileOnBrowserClose HttpsUpgrades LensOverlay MediaRouter NetworkTimeServiceQuerying
  OptimizationHints PaintHolding PreconnectToSearch SuppressFullscreenFromUnfocusedView`.split(/\s+/);

export function onPath(commands: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return commands.flatMap((command) => folders.map((folder) => join(folder, command))).find(existsSync);
}

export function installFromDebian(debianPackage: string): void {
  const options = { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } } as const;
  execFileSync('apt-get', ['update', '-qq'], options);
  execFileSync('apt-get', ['install', '-y', '-qq', ...debianPackage.split(' ')], options);
}

/** Playwright's own build, in the user's cache folder. */
function downloadChromium(): void {
  const playwright = dirname(createRequire(import.meta.url).resolve('playwright-core/package.json'));
  execFileSync(process.execPath, [join(playwright, 'cli.js'), 'install', '--no-shell', 'chromium'], {
    stdio: 'inherit',
  });
}

/**
 * The browser that its setting names, else one that is installed. As root on Debian a missing one comes from apt; any
 * other user gets Chromium from Playwright.
 */
export function findBrowser(name: BrowserName): string {
  const { setting, commands, places, debianPackage } = BROWSERS[name];
  const find = () => process.env[setting] || onPath(commands) || places.find(existsSync);
  const advice = `The browser tests need ${name}: install it, or set ${setting} to its executable`;
  try {
    if (!find() && process.getuid?.() === 0 && onPath(['apt-get'])) installFromDebian(debianPackage);
    if (!find() && name === 'chromium') downloadChromium();
  } catch (cause) {
    throw new Error(advice, { cause });
  }
  const found = find();
  if (!found) throw new Error(advice);
  return found;
}

/**
 * Starts a headless browser with its default autoplay policy. In Chromium and Firefox, `evaluate` counts as a gesture.
 * Playwright cannot drive a stock Firefox, so that one is Puppeteer's, and WebKitGTK is driven by WebDriver: their tests
 * keep to what all three share (`evaluate`, `screenshot`, `goto`). Given an X display, Chromium has windows there.
 */
export async function launch(name: BrowserName = 'chromium', args: string[] = [], display?: string): Promise<Browser> {
  const executablePath = findBrowser(name);
  if (name === 'webkit') return (await WebKit.start(executablePath, args)) as unknown as Browser;
  if (name === 'firefox') return launchFirefox(executablePath, args, VIEWPORT);
  const defaults = [
    '--disable-quic',
    ...(args.includes(EMULATED_WEBGPU[0]) ? [] : ['--disable-gpu']),
    `--disable-features=${DISABLED_FEATURES}`,
  ];
  const onScreen = display && { headless: false, env: { ...process.env, DISPLAY: display } };
  return chromium.launch({ executablePath, ...onScreen, args: [...defaults, '--enable-unsafe-swiftshader', ...args] });
}
