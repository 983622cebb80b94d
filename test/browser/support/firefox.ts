import type { Browser } from 'playwright-core';

const WORKER_LISTENER = 'chrome://remote/content/shared/js-process-actors/WebDriverWorkerListenerActor.sys.mjs';

/**
 * Starts Firefox under Puppeteer. While WebDriver listens for new workers, `new Worker` inside a worker deadlocks now and
 * then, which it does not in an ordinary Firefox. So that listener is taken off before any page's process starts.
 */
export async function launchFirefox(executablePath: string, args: string[], defaultViewport: any): Promise<Browser> {
  const puppeteer = await import('puppeteer-core');
  const browser: any = await puppeteer.launch({
    browser: 'firefox',
    executablePath,
    defaultViewport,
    args: [...args, '--remote-allow-system-access'],
    extraPrefsFirefox: { 'dom.ipc.processPrelaunch.enabled': false },
  });
  const send = async (method: string, params: object) => (await browser.connection.send(method, params)).result;
  const { contexts } = await send('browsingContext.getTree', { 'moz:scope': 'chrome' });
  // A Firefox that has no such module has no such listener, and its exception is only a result here.
  await send('script.evaluate', {
    expression: `ChromeUtils.importESModule('${WORKER_LISTENER}').unregisterWebDriverWorkerListenerActor()`,
    target: { context: contexts[0].context },
    awaitPromise: false,
  });
  return browser;
}
