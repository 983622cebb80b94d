/** What a cue shows: WebVTT cue text, and the settings that place it. */
export interface CueContent {
  text: string;
  settings?: Partial<Pick<VTTCue, 'line' | 'snapToLines' | 'position' | 'size' | 'align' | 'vertical'>>;
}

/** Plain text as the text of a cue. */
export const escapeText = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/** The same for text in which the tags for italics, bold and underlining count. */
export const escapeAroundStyles = (text: string): string =>
  escapeText(text).replace(/&lt;(\/?[biu])&gt;/gi, (_, tag: string) => `<${tag.toLowerCase()}>`);

export const createCue = (start: number, end: number, { text, settings }: CueContent): VTTCue =>
  Object.assign(new VTTCue(start, end, text), settings);
