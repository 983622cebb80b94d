// The task pool that every thread draws from. A task is one stage of one CTU row, or a stretch of one substream.
// It starts only when all that it reads is there, so tasks never wait; a thread with nothing to do sleeps.
// The oldest picture goes first, and within it the latest stage, whose input is still in the cache. A thread only joins
// a picture that another is working on if there is nothing else, since all that they share has to cross between caches.

import { enterPicture } from '../context';
import { parseSubstream, Substream } from '../entropy/substream';
import { filterRow } from '../filters/filter-row';
import { Fault } from '../job/fault';
import { Picture } from '../job/picture';
import { catchUpWithGrowth } from '../memory/heap';
import { lock, unlock, waitWhile } from '../memory/mutex';
import { abandonFrame } from '../output/frames';
import { createJob, destroyJob, Job, Stage } from './job';
import { deriveRowMotion, isStageReady, reconstructRow, rowBottom } from './row-stages';

/** The lock guards the list of jobs and all their progress, and that of their frames. */
@unmanaged
class Pool {
  mutex: i32;
  /** Counts changes of progress. Threads sleep on it. */
  changes: i32;
  sleepers: i32;
  oldest: Job | null;
  isClosed: bool;
  /** How many helpers have left since it closed. */
  departures: i32;
}

/** What `advance` did, when it finished no job. */
export const enum Progress {
  RanTask = -1,
  Waited = -2,
}

const POOL = memory.data(offsetof<Pool>(), 16);
const pool = changetype<Pool>(POOL);
const CHANGES = POOL + offsetof<Pool>('changes');

function announceChange(): void {
  atomic.add<i32>(CHANGES, 1);
  if (pool.sleepers) atomic.notify(CHANGES, -1);
}

/** Lets go of the lock until progress changes, or for at most `nanoseconds` if that is not negative. */
function sleep(nanoseconds: i64): void {
  const seen = pool.changes;
  pool.sleepers++;
  unlock(POOL);
  waitWhile(CHANGES, seen, nanoseconds);
  lock(POOL);
  pool.sleepers--;
}

function finishIfDone(job: Job): void {
  if (job.runningTasks || job.isFinished) return;
  if (job.fault) abandonFrame(job.picture.frame);
  job.isFinished = job.fault != Fault.None || job.doneRows[Stage.Filter] == job.picture.PicHeightInCtbsY;
}

function beginTask(job: Job): void {
  job.runningTasks++;
  unlock(POOL);
  enterPicture(job.picture, job);
}

function endTask(job: Job): void {
  job.runningTasks--;
  finishIfDone(job);
  announceChange();
}

function runRowStage(job: Job, stage: Stage): void {
  const row = job.doneRows[stage];
  const frame = job.picture.frame;
  let finishedLines = 0;
  job.busyStages |= 1 << stage;
  beginTask(job);
  if (stage == Stage.Motion) deriveRowMotion(job, row);
  else if (stage == Stage.Reconstruct) reconstructRow(row);
  else finishedLines = filterRow(row);
  lock(POOL);
  if (stage == Stage.Reconstruct) frame.motionLines = rowBottom(job, row);
  if (stage == Stage.Filter) frame.finishedLines = finishedLines;
  job.busyStages ^= 1 << stage;
  job.doneRows[stage] = row + 1;
  endTask(job);
}

function runParsing(job: Job, substream: Substream): void {
  const row = substream.nextCtuAddress / job.picture.PicWidthInCtbsY;
  const parsedBefore = substream.parsedCtus;
  substream.isRunning = true;
  beginTask(job);
  const fault = parseSubstream(substream);
  lock(POOL);
  substream.isRunning = false;
  job.parsedCtus[row] += substream.parsedCtus - parsedBefore;
  if (!job.fault) job.fault = fault;
  endTask(job);
}

function runTaskOf(job: Job): bool {
  for (let stage = Stage.Filter; stage > Stage.Parse; stage--) {
    if (!isStageReady(job, stage)) continue;
    runRowStage(job, stage);
    return true;
  }
  for (let i = job.firstOpenSubstream; i < job.substreamCount; i++) {
    const substream = job.substream(i);
    if (substream.isRunning) continue;
    if (substream.canGoOn) {
      runParsing(job, substream);
      return true;
    }
    if (i == job.firstOpenSubstream && substream.parsedCtus == substream.ctuCount) job.firstOpenSubstream++;
  }
  return false;
}

function runTaskOfOldest(mayJoinOthers: bool): bool {
  let job = pool.oldest;
  while (job) {
    if (!job.fault && (mayJoinOthers || !job.runningTasks) && runTaskOf(job)) return true;
    job = job.next;
  }
  return false;
}

/** Runs the most urgent task that is ready, if any is. It is called with the lock held, and returns so. */
function runTask(): bool {
  catchUpWithGrowth();
  return runTaskOfOldest(false) || runTaskOfOldest(true);
}

/** Adds a picture, whose references must all have been added before it. */
export function submit(picture: Picture): Job {
  const job = createJob(picture);
  lock(POOL);
  let youngest = pool.oldest;
  while (youngest && youngest.next) youngest = youngest.next;
  if (youngest) youngest.next = job;
  else pool.oldest = job;
  announceChange();
  unlock(POOL);
  return job;
}

/** Stops a job early. It finishes as soon as its running tasks do. */
export function cancel(job: Job): void {
  lock(POOL);
  job.fault = Fault.Cancelled;
  finishIfDone(job);
  announceChange();
  unlock(POOL);
}

/**
 * The host's share of the work. If the oldest job is finished, removes it and returns its `Fault`.
 * Otherwise runs one task, or sleeps for up to `milliseconds` if none is ready, and returns its `Progress`.
 */
export function advance(milliseconds: i32): i32 {
  lock(POOL);
  const oldest = changetype<Job>(pool.oldest);
  const progress = oldest.isFinished || runTask() ? Progress.RanTask : Progress.Waited;
  if (progress == Progress.Waited && milliseconds) sleep(<i64>milliseconds * 1000000);
  const isFinished = oldest.isFinished;
  if (isFinished) pool.oldest = oldest.next;
  unlock(POOL);
  if (!isFinished) return progress;
  const fault = oldest.fault;
  destroyJob(oldest);
  return fault;
}

/** Runs all tasks on this thread and returns a job's `Fault`. Its records can then be read, until `advance` removes it. */
export function complete(job: Job): Fault {
  lock(POOL);
  while (runTask());
  unlock(POOL);
  return job.fault;
}

/** The life of a helper thread: returns when the pool is closed. */
export function help(): void {
  lock(POOL);
  while (!pool.isClosed) if (!runTask()) sleep(-1);
  pool.departures++;
  announceChange();
  unlock(POOL);
}

/** Waits for `count` helpers to end their tasks and leave. The jobs stay, and new helpers may come afterwards. */
export function dismissHelpers(count: i32): void {
  lock(POOL);
  pool.isClosed = true;
  announceChange();
  while (pool.departures < count) sleep(-1);
  pool.isClosed = false;
  pool.departures = 0;
  unlock(POOL);
}

/** Sends the helpers home. It takes no lock, as a thread that trapped may hold it. */
export function close(): void {
  pool.isClosed = true;
  atomic.add<i32>(CHANGES, 1);
  atomic.notify(CHANGES, -1);
}
