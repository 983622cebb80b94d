import { compile } from '../../../scripts/core/compile.mjs';
import { splitAnnexB } from '../../../src/bitstream/nal-framing.js';
import { instantiate } from '../../../src/decoder/core/exports.js';
import { createMemory } from '../../../src/decoder/core/memory.js';
import { StoredFrame } from '../../../src/decoder/core/frame-store.js';
import { pictureJobBytes, referenceIds, writePicture } from '../../../src/decoder/core/picture-job.js';
import { StructWriter } from '../../../src/decoder/core/structs.js';
import { formatOf } from '../../../src/decoder/protocol.js';
import { Sequence } from '../../../src/sequence/sequence.js';
import type { CodedPicture } from '../../../src/sequence/steps.js';

export interface Task {
  seconds: number;
  needs: Task[];
  /** The luma lines of its picture that are done after it. */
  lines: number;
}

/** A picture's tasks by stage, each stage's in order. Parsing counts as one chain, even where it could be several. */
export type PictureTasks = Task[][];

const [PARSE, MOTION, RECONSTRUCT, FILTER] = [0, 1, 2, 3];

const reaching = (tasks: Task[], lines: number) => tasks.find((task) => task.lines >= lines) ?? tasks.at(-1);

/** Runs a job's tasks one at a time, timing each. */
function runJob(core: any, job: number, { sps, pps }: CodedPicture, references: PictureTasks[]): PictureTasks {
  const stages: PictureTasks = [[], [], [], []];
  let parsedRows = 0;
  for (let isDone = false; !isDone;) {
    const start = performance.now();
    isDone = core.advance(0) >= 0;
    const seconds = (performance.now() - start) / 1000;
    const stage = isDone
      ? FILTER
      : ([MOTION, RECONSTRUCT, FILTER].find((s) => core.doneRows(job, s) > stages[s].length) ?? PARSE);
    while (
      stage === PARSE &&
      parsedRows < pps.PicHeightInCtbsY &&
      core.parsedCtus(job, parsedRows) === pps.PicWidthInCtbsY
    )
      parsedRows++;

    const row = stages[stage].length;
    let lines = (stage === PARSE ? parsedRows : row + 1) * sps.CtbSizeY;
    const needs = [stages[stage].at(-1), stage === MOTION ? reaching(stages[PARSE], lines) : stages[stage - 1]?.[row]];
    references.forEach((reference, slot) => {
      if (stage === MOTION && core.isCollocated(job, slot)) needs.push(reaching(reference[RECONSTRUCT], lines));
      const needed = stage === RECONSTRUCT && core.neededLines(job, row, slot);
      if (needed) needs.push(reaching(reference[FILTER], needed));
    });
    if (stage === FILTER && !isDone) lines = core.finishedLines(job);
    stages[stage].push({ seconds, lines, needs: needs.filter(Boolean) as Task[] });
  }
  return stages;
}

/** Decodes a raw stream on one thread, and gives the graph of its tasks. */
export async function recordTasks(stream: Uint8Array): Promise<PictureTasks[]> {
  const binary = await compile(['src/core/index.ts', 'test/bench/critical-path/job-progress.ts']);
  const memory = createMemory();
  const core = instantiate(new WebAssembly.Module(binary), memory);
  const frames = new Map<number, StoredFrame>();
  const pictures = new Map<number, PictureTasks>();
  const sequence = new Sequence({});

  for (const step of [...sequence.push(splitAnnexB(stream), 0), ...sequence.flush()]) {
    if (step.kind === 'release') frames.get(step.id)!.letGo();
    if (step.kind !== 'decode') continue;
    const { picture } = step;
    const ids = referenceIds(picture);
    const frame = new StoredFrame(core, memory, formatOf(picture));
    const block = core.tryAllocate(pictureJobBytes(picture));
    const writer = new StructWriter(memory.buffer, block, pictureJobBytes(picture));
    const jobFrames = {
      frame: frame.address,
      referenceIds: ids,
      referenceFrames: ids.map((id) => frames.get(id)!.address),
    };
    const job = core.submit(writePicture(writer, picture, jobFrames, frames.size + 1));
    frames.set(picture.id, frame);
    pictures.set(
      picture.id,
      runJob(
        core,
        job,
        picture,
        ids.map((id) => pictures.get(id)!),
      ),
    );
    core.free(block);
  }
  return [...pictures.values()];
}
