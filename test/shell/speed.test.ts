import { Subject } from 'rxjs';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { FirstCap } from '../../plugin/adapter/first-cap.js';
import type { FromPlayer, Played } from '../../src/pipeline/protocol.js';
import { Device } from '../../src/shell/speed/device.js';

const worker = vi.hoisted(() => ({ runs: [] as { signal: AbortSignal; tell(told: FromPlayer): void }[] }));
const page = vi.hoisted(() => ({ device: undefined as unknown }));
vi.mock('../../src/shell/player-link.js', () => ({
  openPlayer: (_: unknown, signal: AbortSignal, tell: () => void) => worker.runs.push({ signal, tell }),
}));
vi.mock('../../src/shell/install.js', () => ({ installedDevice: async () => page.device }));

const at = (height: number, frameRate = 30, bandwidth = 0) => ({
  width: (height * 16) / 9,
  height,
  frameRate,
  bandwidth,
});
const samplesOf = (height: number) => (height * height * 16) / 9;
let store: Map<string, string>;

beforeEach(() => {
  vi.useFakeTimers();
  worker.runs = [];
  store = new Map();
  vi.stubGlobal('navigator', { hardwareConcurrency: 2, userAgent: 'A browser' });
  vi.stubGlobal('localStorage', { getItem: (key: string) => store.get(key) ?? null, setItem: store.set.bind(store) });
});
afterEach(() => void (vi.useRealTimers(), vi.unstubAllGlobals()));

/** Ends a pass of the calibration, at a speed in pictures of 1080p a second. */
const pass = (speed: number, isLast: boolean) =>
  worker.runs
    .at(-1)!
    .tell({ type: 'calibration', work: { samples: speed * samplesOf(1080), bits: 0, seconds: 1 }, isLast });

async function calibrated(speed: number, options = {}, threads = 1): Promise<Device> {
  const device = new Device(threads).use(options);
  const asking = device.keepsUpWith(at(4320, 1000));
  pass(speed, true);
  await asking;
  return device;
}

/** Plays for three seconds at 30 frames a second, of which the decoder gets through `share` in `load` of the time. */
function play(device: Device, height: number, load: number, share = 1, shortPeriods = share < 1 ? 6 : 0): void {
  const played$ = new Subject<Played>();
  device.learnFrom(played$);
  const [pictureSamples, dueSamples] = [samplesOf(height), 15 * samplesOf(height)];
  const period = {
    pictureSamples,
    dueSamples,
    samples: share * dueSamples,
    bits: 0,
    seconds: load / 2,
    elapsedSeconds: 0.5,
  };
  for (let i = 0; i < 6; i++) played$.next({ ...period, fellShort: i < shortPeriods });
}

describe('the calibration', () => {
  test('answers yes as soon as a pass is quick enough, and no only at its end', async () => {
    const device = new Device(1).use({});
    const answers: unknown[] = [];
    for (const height of [360, 1080, 2160]) void device.keepsUpWith(at(height)).then((answer) => answers.push(answer));
    const after = async (speed: number, isLast = false) => (
      pass(speed, isLast),
      await vi.advanceTimersByTimeAsync(0),
      [...answers]
    );
    expect(await after(10)).toEqual([true]);
    expect(await after(90)).toEqual([true, true]);
    expect(await after(5, true)).toEqual([true, true, false]);
    expect(await device.keepsUpWith(at(1080))).toBe(true);
    expect(worker.runs.map(({ signal }) => signal.aborted)).toEqual([true]);
  });

  test('counts size, frame rate, bit rate and the threads that have cores', async () => {
    const device = await calibrated(80);
    const demands = [at(1080), at(2160), at(1080, 120), at(1080, 30, 40e6)];
    expect(await Promise.all(demands.map((demand) => device.keepsUpWith(demand)))).toEqual([true, false, false, false]);
    const speedWith = async (threads: number) => (await calibrated(80, {}, threads)).known$.value.calibrated;
    expect(await speedWith(2)).toBeGreaterThan(await speedWith(1));
    expect(await speedWith(16)).toBe(await speedWith(2));
  });

  test.each<[string, (installation: AbortController) => unknown]>([
    ['fails', () => worker.runs[0].tell({ type: 'crash', code: 'load-failed', message: '' })],
    ['hangs', () => vi.advanceTimersByTime(10_000)],
    ['is uninstalled', (installation) => installation.abort()],
  ])('that %s gives no verdict, and is tried again', async (_, mishap) => {
    const installation = new AbortController();
    const device = new Device(1).use({}, installation.signal);
    const asking = device.keepsUpWith(at(360));
    mishap(installation);
    expect([await asking, worker.runs[0].signal.aborted]).toEqual([undefined, true]);
    const again = device.use({}, new AbortController().signal).keepsUpWith(at(360));
    pass(80, true);
    expect(await again).toBe(true);
  });
});

describe('playback', () => {
  test('that drops frames takes a yes back, and light playback of smaller pictures does not restore it', async () => {
    const device = await calibrated(500);
    play(device, 1080, 1, 0.4);
    play(device, 360, 0.01);
    const verdicts = [360, 1080, 2160].map((height) => device.keepsUpWith(at(height)));
    expect(await Promise.all(verdicts)).toEqual([true, false, false]);
  });

  test('with time to spare overrules a calibration on a busy machine, but never lowers it', async () => {
    const [busy, idle] = [await calibrated(10), await calibrated(500)];
    for (const device of [busy, idle]) play(device, 720, 0.2);
    expect([await busy.keepsUpWith(at(1080)), await idle.keepsUpWith(at(2160))]).toEqual([true, true]);
  });

  test('is not judged by one hiccup', async () => {
    const device = await calibrated(500);
    play(device, 1080, 0.2, 1, 1);
    expect(await device.keepsUpWith(at(1080))).toBe(true);
  });
});

describe('what is remembered', () => {
  const isRecalled = (threads = 1) => new Device(threads).use({ remember: true }).known$.value.isCalibrated;

  test('is nothing, unless the page asks', async () => {
    play(await calibrated(80), 1080, 1, 0.4);
    expect(store.size).toBe(0);
  });

  test('answers on the next visit with no calibration, and with what has played', async () => {
    play(await calibrated(500, { remember: true }), 1080, 1, 0.4);
    const next = new Device(1).use({ remember: true });
    expect([await next.keepsUpWith(at(360)), await next.keepsUpWith(at(1080))]).toEqual([true, false]);
    expect(worker.runs).toHaveLength(1);
  });

  test('holds for a week, with the same threads', async () => {
    await calibrated(80, { remember: true });
    expect([isRecalled(), isRecalled(2)]).toEqual([true, false]);
    vi.advanceTimersByTime(8 * 24 * 3600 * 1000);
    expect(isRecalled()).toBe(false);
  });

  test.each([{ version: '0.0.1' }, { calibrated: 'fast' }, { findings: [null] }, { findings: 3 }, '{', 'null'])(
    'is passed over when it has %j',
    async (damage) => {
      await calibrated(80, { remember: true });
      const [[key, text]] = store;
      store.set(key, typeof damage === 'string' ? damage : JSON.stringify({ ...JSON.parse(text), ...damage }));
      expect(isRecalled()).toBe(false);
    },
  );

  test('is done without where the store is refused', async () => {
    const refuse = () => {
      throw new DOMException('', 'SecurityError');
    };
    vi.stubGlobal('localStorage', { getItem: refuse, setItem: refuse });
    expect(await (await calibrated(80, { remember: true })).keepsUpWith(at(360))).toBe(true);
  });
});

describe('the first cap', () => {
  const LADDER = [at(360), at(720), at(1080)];

  test('keeps out what is too much, and then only rises', async () => {
    const device = (page.device = await calibrated(30));
    const firstCap = new FirstCap(new AbortController().signal);
    await firstCap.set(LADDER);
    expect(firstCap.cap$.value).toBe(30 * samplesOf(1080) - 1);
    play(device, 720, 0.1);
    expect(firstCap.cap$.value).toBe(Infinity);
    play(device, 1080, 1, 0.4);
    expect(firstCap.cap$.value).toBe(Infinity);
  });

  test('does not hold playback up for a decoder that does not come', async () => {
    page.device = new Device(1).use({});
    const firstCap = new FirstCap(new AbortController().signal);
    const setting = firstCap.set(LADDER);
    await vi.advanceTimersByTimeAsync(3000);
    await setting;
    expect(firstCap.cap$.value).toBe(Infinity);
  });
});
