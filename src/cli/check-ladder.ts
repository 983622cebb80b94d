import { checkSwitch } from '../analysis/ladder.js';
import { firstUnsharedCut, packagingFaults, PackagingSurvey } from '../analysis/packaging.js';
import { SwitchPointFinder } from '../analysis/switch-points.js';
import { croppingWindow } from '../bitstream/pps.js';
import { VvcError } from '../errors.js';
import { parseArguments, usageError } from './arguments.js';
import { type Rendition, renditionsOf } from './check-ladder-renditions.js';
import { Faults } from './faults.js';
import { KEY_FLAG, keyLookup } from './keys.js';
import { describeSwitch } from './switch-report.js';
import { printable, table } from './table.js';

const CCLM_NOTE =
  'Note: headers do not show whether RASL pictures use CCLM, which is unsafe too. The encoder must leave it out.';

/** `vvc-player check-ladder`. */
export async function run(args: string[]): Promise<void> {
  const { values, files } = parseArguments(args, { ...KEY_FLAG, strict: { type: 'boolean' } });
  const keyOf = keyLookup(values.key);
  if (!files.length)
    throw usageError('Give a master playlist or DASH manifest, or a playlist or FILE for each rendition');
  const renditions = (await Promise.all(files.map((file) => renditionsOf(file, keyOf)))).flat();
  if (renditions.length < 2) {
    const message = `${files.join(', ')}: expected a master playlist or a DASH manifest with two VVC renditions or more`;
    throw new VvcError('invalid-container', message);
  }

  const faults = new Faults();
  const ladder = [];
  for (const rendition of renditions) ladder.push(await analyse(rendition, faults));
  const rows = ladder.map(({ name, size, points }) => [name, size, points.length]);
  console.log(`${table([['Rendition', 'Size', 'Switch points'], ...rows])}\n`);

  let failures = 0;
  for (const from of ladder) {
    for (const to of ladder.filter((other) => other !== from)) {
      const check = checkSwitch(from.points, to.points);
      console.log(describeSwitch(from.name, to.name, check));
      if (check.obstacles.length) failures++;
    }
  }
  const points = ladder.flatMap((rendition) => rendition.points);
  if (points.some(({ sps, references }) => references.size && sps.sps_cclm_enabled_flag)) console.log(`\n${CCLM_NOTE}`);
  const packaging = packagingLines(ladder);
  if (packaging.length) console.log(['\nPackaging:', ...packaging.map((line) => `  - ${printable(line)}`)].join('\n'));
  faults.check();
  const switches = ladder.length * (ladder.length - 1);
  if (failures)
    throw new VvcError('invalid-bitstream', `${failures} of the ${switches} switches would lose or damage pictures`);
  if (values.strict && packaging.length)
    throw new VvcError(
      'invalid-container',
      `The packaging has ${packaging.length} fault${packaging.length > 1 ? 's' : ''}`,
    );
}

/**
 * Each rendition's own faults, and where its segment boundaries differ from those of the first rendition with segments.
 */
function packagingLines(ladder: { name: string; survey: PackagingSurvey; faults: string[] }[]): string[] {
  const model = ladder.find(({ survey }) => survey.segments.length);
  return ladder.flatMap(({ name, survey, faults }) => {
    const time = model && survey.segments.length ? firstUnsharedCut(model.survey, survey) : undefined;
    const cuts =
      time === undefined
        ? []
        : [`Its segments do not start with those of ${model!.name}, first at ${time.toFixed(3)} s`];
    return [...faults, ...cuts].map((fault) => `${name}: ${fault}`);
  });
}

async function analyse(rendition: Rendition, faults: Faults) {
  // A name from a playlist must not drive the terminal.
  const name = rendition.name.replace(/\p{Cc}/gu, ' ');
  const named = ({ code, message }: VvcError) => new VvcError(code, `${name}: ${message}`);
  const onDamage = (error: VvcError) => faults.add(named(error));
  const finder = new SwitchPointFinder(onDamage);
  const survey = new PackagingSurvey(rendition.segments);
  try {
    for await (const sample of rendition.samples(onDamage)) {
      finder.push(sample.nalUnits, sample.presentationTime);
      survey.push(sample);
    }
  } catch (error) {
    throw error instanceof VvcError ? named(error) : error;
  }
  if (!finder.format) throw new VvcError('invalid-bitstream', `${name} has no picture that can be decoded`);
  const { width, height } = croppingWindow(finder.format.sps, finder.format.pps);
  const packaging = { survey, faults: packagingFaults(survey, rendition.claims, rendition.track) };
  return { name, size: `${width}x${height}`, points: finder.points, ...packaging };
}
