import type { Orientation } from '../../sequence/types.js';
import { orientationOf } from '../orientation.js';
import { Id, type Element } from './ebml.js';

/** What the pose of a rectangular projection does to a picture. A half turn in yaw or pitch shows it from behind. */
export function readOrientation(projection: Element | undefined): Orientation | undefined {
  if (!projection || projection.find(Id.ProjectionType)?.uint()) return undefined;
  const angles = [Id.ProjectionPoseYaw, Id.ProjectionPosePitch, Id.ProjectionPoseRoll];
  const [yaw, pitch, anticlockwise] = angles.map((id) => projection.find(id)?.float() ?? 0);
  const [flipsSideways, flipsUpsideDown] = [yaw, pitch].map((angle) => Math.abs(angle) === 180);
  const flip = flipsSideways !== flipsUpsideDown;
  // Here the picture is flipped before it is rolled, which reverses the roll.
  return orientationOf((flipsUpsideDown ? 180 : 0) + (flip ? anticlockwise : -anticlockwise), flip);
}
