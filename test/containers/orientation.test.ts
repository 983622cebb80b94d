import { expect, test } from 'vitest';
import { Id } from '../../src/containers/matroska/ebml.js';
import { Remuxer } from '../../src/containers/remuxer.js';
import { demux, openFile as open, openGop, realWorld } from './support/demux.js';
import { element, matroska, vvcTrackEntry } from './support/matroska.js';

test.each([
  ['picture/turned-90.mp4', { rotation: 270, flip: false }],
  ['picture/turned-180.mkv', { rotation: 180, flip: false }],
])('%s has its orientation', async (path, orientation) => {
  expect((await open(realWorld(path))).tracks.video.orientation).toEqual(orientation);
});

test.each(
  [0, 90, 180, 270].flatMap((rotation) => [
    [rotation, true],
    [rotation || 90, false],
  ]),
)('a rotation of %i with flip %s survives remuxing', (rotation, flip) => {
  const remuxer = new Remuxer();
  const orientation: any = { rotation, flip };
  remuxer.push({ kind: 'tracks', tracks: { video: { codec: 'vvi1', width: 640, height: 360, orientation } } });
  remuxer.push({ kind: 'video', sample: openGop[0] });
  expect(demux(remuxer.take()!.init!).tracks[0].video!.orientation).toEqual(orientation);
});

test.each([
  [180, 0, { rotation: 0, flip: true }],
  [180, 90, { rotation: 90, flip: true }],
  [0, -90, { rotation: 90, flip: false }],
])('a Matroska pose with a yaw of %i and a roll of %i', (yaw, roll, orientation) => {
  const angle = (id: number, degrees: number) => element(id, Buffer.from(Float32Array.of(degrees).buffer).reverse());
  const pose = element(Id.Projection, angle(Id.ProjectionPoseYaw, yaw), angle(Id.ProjectionPoseRoll, roll));
  expect(demux(matroska([vvcTrackEntry(element(Id.Video, pose))])).tracks[0].video!.orientation).toEqual(orientation);
});
