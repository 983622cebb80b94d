// What the core offers its host. src/decoder/core/exports.ts gives the same functions their TypeScript types.

export { drawPicture } from './display/draw-picture';
export { logUnitsAt } from './entropy/unit-log';
export { free, tryAllocate } from './memory/heap';
export { createFrame, freeFrame, generateFrame, markFinished } from './output/frames';
export { addGrain } from './output/grain/add-grain';
export { packPlane } from './output/pack';
export { checksumOfPlane, crcOfPlane, md5OfPlane } from './output/picture-hash';
export { advance, cancel, close, complete, dismissHelpers, help, submit } from './tasks/pool';
