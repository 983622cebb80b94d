// Whether `decodingInfo` tells the truth: what it calls smooth must play, and it must not deny what is easily in reach.
import { readFileSync } from 'node:fs';
import { accessUnitStarts, toAnnexB } from './annex-b.js';
import { inBrowser, inPlayerPage, PLAYER_SCRIPT, type Visitor } from './in-browser.js';
import { interleaved, median, printTable, spread } from './report.js';
import { retimedCopy } from './retimed-copy.js';
import { uhdStream, type Settings } from './settings.js';

/** A screen shows no more. */
const MAX_PLAYED_RATE = 60;
const PLAYED_SECONDS = 8;

interface Film {
  name: string;
  width: number;
  height: number;
  bytes: Buffer;
}

function films({ streams }: Settings): Film[] {
  const arc = (level: string) => {
    const parts = ['init.mp4', ...[1, 2, 3, 4, 5, 6, 7, 8].map((number) => `${number}.m4s`)];
    return toAnnexB(parts.map((part) => readFileSync(`examples/media/arc/${level}-${part}`)));
  };
  return [
    { name: '360p test card', width: 640, height: 360, bytes: arc('360p') },
    { name: '720p test card', width: 1280, height: 720, bytes: arc('720p') },
    ...streams().map(({ name, path }) => ({
      name: `1080p ${name}`,
      width: 1920,
      height: 1080,
      bytes: readFileSync(path),
    })),
    { name: '4K broadcast', width: 3840, height: 2160, bytes: uhdStream() },
  ];
}

const pageWith = (threads: number) =>
  `<vvc-video muted style="display:block;width:1280px;height:720px"></vvc-video>${PLAYER_SCRIPT}
  <script>VvcPlayer.install({ threads: ${threads} })</script>`;

/** Each step has a fresh page, so that the answer comes from the calibration alone. */
async function round({ server, open, visit }: Visitor, { width, height, bytes }: Film, threads: number) {
  const boundaries = [...accessUnitStarts(bytes), bytes.length];
  const bitsPerPicture = (8 * bytes.length) / (boundaries.length - 1);
  const question = `highestSmoothRate(${width}, ${height}, ${bitsPerPicture})`;
  const claim: { rate: number; milliseconds: number } = await visit(pageWith(threads), inPlayerPage(question));

  server.on('/stream.266', { body: bytes });
  const timing = `timeDecoder('/stream.266', [${boundaries}], ${threads})`;
  const { pictures, seconds } = await visit(
    '',
    `import('/test/bench/decoder-page.mjs').then((page) => page.${timing})`,
  );

  const playedRate = Math.min(claim.rate, MAX_PLAYED_RATE);
  const count = Math.min(Math.ceil(playedRate * PLAYED_SECONDS), boundaries.length - 1);
  // A cut may fall inside a GOP, which only the times of its pictures show.
  server.on('/stream.mp4', { body: retimedCopy(bytes.subarray(0, boundaries[count]), playedRate) });
  const shown = await open(pageWith(threads), {}, async (page) => {
    await page.evaluate(inPlayerPage("startFile('/stream.mp4')"));
    const [{ frames, clockSpeed }] = await page.evaluate<any>(inPlayerPage('playsToEnd()'));
    return (frames / count) * Math.min(clockSpeed, 1);
  });
  return { ...claim, speed: pictures / seconds, playedRate, shown };
}

export const smooth = (settings: Settings) =>
  inBrowser('chromium', async (visitor) => {
    const rows = [
      [
        'Stream',
        'Threads',
        'First answer, ms',
        'Smooth up to, frames a second',
        'Over decoding speed',
        'Played at',
        'Shown on time, %',
        'Verdict',
      ],
    ];
    for (const film of films(settings)) {
      for (const threads of settings.threads) {
        const [rounds] = await interleaved(settings.repeats, [() => round(visitor, film, threads)]);
        const of = (figure: (one: (typeof rounds)[number]) => number) => rounds.map(figure);
        const [shares, shown] = [of(({ rate, speed }) => rate / speed), of(({ shown }) => 100 * shown)];
        const verdict = median(shown) < 90 ? 'claims too much' : median(shares) < 0.5 ? 'denies too much' : 'true';
        rows.push([
          film.name,
          `${threads}`,
          spread(
            of(({ milliseconds }) => milliseconds),
            0,
          ),
          spread(
            of(({ rate }) => rate),
            1,
          ),
          spread(shares, 2),
          spread(
            of(({ playedRate }) => playedRate),
            1,
          ),
          spread(shown, 1),
          verdict,
        ]);
      }
    }
    printTable(`What decodingInfo calls smooth in chromium ${visitor.version}, ordinary page`, rows);
  });
