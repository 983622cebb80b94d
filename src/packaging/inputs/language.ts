/** The BCP 47 form of a language code, such as "de" for "ger". Empty for what is no language. */
export function languageTag(code: string): string {
  if (!/^[a-z]{2,3}(-[a-z\d]{2,8})*$/i.test(code) || /^und$/i.test(code)) return '';
  try {
    return Intl.getCanonicalLocales(code)[0];
  } catch {
    return '';
  }
}

/** The name of a language in that language, if it is a known one. */
export const languageName = (tag: string): string | undefined =>
  tag ? new Intl.DisplayNames([tag, 'en'], { type: 'language', fallback: 'none' }).of(tag) : undefined;

/** The language in the name of a file, such as "film.de.srt" or "pt-BR.vtt". Three letters are too often a word. */
export function languageInName(name: string): string {
  const tag = languageTag(/(?:^|[./\\])([a-z]{2}(?:-[A-Za-z\d]+)*)\.\w+$/.exec(name)?.[1] ?? '');
  return languageName(tag) ? tag : '';
}
