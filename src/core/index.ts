// What the core offers its host. src/decoder/core/exports.ts gives the same functions their TypeScript types.

export { drawPicture } from './display/draw-picture';
export { free, tryAllocate } from './memory/heap';
export { createFrame, finishFrame, freeFrame, generateFrame } from './output/frames';
export { addGrain } from './output/grain/add-grain';
export { packPlane } from './output/pack';
export { checksumOfPlane, crcOfPlane, md5OfPlane } from './output/picture-hash';
export { advance, cancel, close, help, submit } from './tasks/pool';
