// A player always seeks to an exact picture. To show a receiver that cannot, this drives the decoder directly.
import { openMediaFile } from '../../src/containers/media-file.js';
import { httpSource } from '../../src/containers/sources/http.js';
import { VvcDecoder } from '../../src/decoder/index.js';
import { describe } from '../../src/render/description.js';
import { DrawnFrame } from '../../src/render/drawn-frame.js';
import { Painter } from '../../src/render/painter.js';
import { Notice } from './notices.js';
import { Timeline } from './timeline.js';
import { labelSlider, setFigure } from './widgets.js';

const FRAME_RATE = 30;
const MAX_QUEUE = 8;
const STATES = {
  'awaiting-random-access': 'Waiting for a random-access point…',
  'gdr-recovering': 'GDR: the refresh is sweeping across the picture…',
  'rasl-after-start': 'CRA: dropping the RASL pictures, whose references never came…',
};

const card = document.querySelector('#tune-in');
const [stream, speed] = card.querySelectorAll('select');
const start = card.querySelector('input');
const notice = new Notice(card.querySelector('.screen'));
const painter = new Painter(card.querySelector('.screen canvas'));
const timeline = new Timeline(card.querySelector('.timeline'), { span: 2.2, past: 0.95 });
let tuning;

const announce = (text) => notice.show(text);
const fail = ({ message }) => notice.show(`Decoding has failed: ${message}`, restart);

async function loadAccessUnits(name, signal) {
  const file = await openMediaFile(httpSource(`../media/raw/${name}`, { signal }));
  const accessUnits = [];
  for await (const batch of file.read()) {
    for (const { kind, sample } of batch) if (kind === 'video') accessUnits.push(sample.nalUnits);
  }
  return accessUnits;
}

/** Makes a decoder that reports to the card, and passes over the first `skip` access units. */
function createDecoder(skip, frames, signal) {
  const counts = { passed: 0, withheld: 0 };
  for (const name of ['passed', 'withheld', 'first']) setFigure(card, name, counts[name] ?? '–');
  const decoder = new VvcDecoder({
    output: (frame) => frames.push(frame),
    error: (error) => (tuning.abort(), fail(error)),
    picture(report, index) {
      if (index < skip) return;
      timeline.add({ ...report, time: index / FRAME_RATE });
      timeline.moveTo(index / FRAME_RATE);
      if (!STATES[report.withheld]) return;
      announce(STATES[report.withheld]);
      const name = report.withheld === 'awaiting-random-access' ? 'passed' : 'withheld';
      setFigure(card, name, ++counts[name]);
    },
  });
  decoder.configure({ holdsSamples: true, skip, threads: 1, baseUrl: new URL('../dist/', location.href) });
  signal.addEventListener('abort', () => {
    decoder.close();
    for (const frame of frames.splice(0)) frame.close();
  });
  return decoder;
}

async function show(frame) {
  const picture = new DrawnFrame(frame, describe(frame));
  await picture.draw({
    description: picture.description,
    size: picture.fullSize,
    colourSpace: painter.colourSpaceFor(false),
  });
  picture.paintWith(painter);
  picture.close();
}

async function tuneIn(signal) {
  const skip = start.valueAsNumber;
  const frames = [];
  announce('Loading…');
  timeline.clear();
  const accessUnits = await loadAccessUnits(stream.value, signal);
  signal.throwIfAborted();
  const decoder = createDecoder(skip, frames, signal);
  let next = 0;
  const send = () => decoder.decode({ data: accessUnits[next], timestamp: next++ });
  while (next < skip) send();

  let isFlushed = false;
  let hasShown = false;
  while (!isFlushed || frames.length > 0) {
    if (next < accessUnits.length && decoder.decodeQueueSize + frames.length < MAX_QUEUE) {
      send();
      if (next === accessUnits.length) await decoder.flush().then(() => (isFlushed = true));
    }
    const frame = frames.shift();
    if (frame) {
      await show(frame);
      signal.throwIfAborted();
      if (!hasShown) setFigure(card, 'first', `POC ${frame.poc}`);
      hasShown = true;
      announce('');
    }
    await new Promise((resolve) => setTimeout(resolve, 1000 / speed.value));
    signal.throwIfAborted();
  }
}

function restart() {
  tuning?.abort();
  const { signal } = (tuning = new AbortController());
  tuneIn(signal).catch((error) => signal.aborted || fail(error));
}

labelSlider(start, (accessUnit) => `picture ${accessUnit}`);
for (const control of [stream, start]) control.addEventListener('change', restart);
card.querySelector('button').addEventListener('click', restart);
restart();
