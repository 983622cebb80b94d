import type { VvcFrame } from '../decoder/types.js';
import { VvcError } from '../errors.js';
import { OutputFile } from './output-file.js';
import { y4mFormat, y4mHeader } from './y4m.js';

/** Where `-o` writes pictures: as raw planes, or as Y4M if its name says so. */
export class PictureFile extends OutputFile {
  private readonly isY4m: boolean;
  private format?: string;

  constructor(path: string) {
    super(path);
    this.isY4m = /\.y4m$/i.test(path);
  }

  /** Writes what comes before the samples of a picture. */
  startPicture(frame: VvcFrame, frameRate: number): void {
    if (!this.isY4m) return;
    const format = y4mFormat(frame);
    if (!this.format) this.write(Buffer.from(y4mHeader(frame, frameRate)));
    this.format ??= format;
    if (format !== this.format) {
      const change = `The pictures change from ${this.format} to ${format}`;
      throw new VvcError('invalid-container', `${change}, which Y4M cannot hold: write a .yuv file`);
    }
    this.write(Buffer.from('FRAME\n'));
  }
}
