// A grammar's files and a sentence: what the page shows, stores and puts into a link.

export interface File {
  readonly name: string;
  readonly text: string;
}

export interface Grammar {
  readonly files: readonly File[];
  /** The name of the file that includes the others. */
  readonly main: string;
}

export interface Project extends Grammar {
  readonly sentence: string;
}

/** `verbs` for `lexicon/verbs.gidlp`. */
export function stem(name: string): string {
  return name.replace(/^.*\//, "").replace(/\.[^.]*$/, "");
}

export function suiteName(main: string): string {
  return `${main.replace(/\.[^./]*$/, "")}.test`;
}

export function fileOf(grammar: Grammar, name: string): File | undefined {
  return grammar.files.find((file) => file.name === name);
}

export function suiteOf(grammar: Grammar): File | undefined {
  return fileOf(grammar, suiteName(grammar.main));
}

export function isTable(name: string): boolean {
  return /\.(csv|tsv)$/i.test(name);
}

export function isSuite(name: string): boolean {
  return name.endsWith(".test");
}

export function sameGrammar(a: Grammar, b: Grammar): boolean {
  const isSame = (file: File, at: number): boolean =>
    file.name === b.files[at]?.name && file.text === b.files[at].text;
  return a.main === b.main && a.files.length === b.files.length && a.files.every(isSame);
}

/** `text` as the editor holds it, so that the library's offsets are the editor's. */
export function normalised(text: string): string {
  return text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n");
}

/** Reads the JSON of a project from a link or from the store. It throws if that is anything else. */
export function readProject(json: string): Project {
  const { files, main, sentence } = JSON.parse(json) as Record<string, unknown>;
  if (!Array.isArray(files) || typeof main !== "string" || typeof sentence !== "string") {
    throw new TypeError("it is no project");
  }
  const read = files.map(({ name, text }: Record<string, unknown>): File => {
    if (typeof name !== "string" || typeof text !== "string") throw new TypeError("it has a broken file");
    return { name, text: normalised(text) };
  });
  const names = new Set(read.map((file) => file.name));
  if (!names.has(main) || names.size < read.length) throw new TypeError("its files have the wrong names");
  return { files: read, main, sentence };
}

/** What "New" starts with. */
export const STARTER: Project = {
  main: "grammar.gidlp",
  sentence: "wake your friend up",
  files: [
    {
      name: "grammar.gidlp",
      text: `# A rule says what a phrase is made of. Its daughters may come in any order
# and may interleave, unless a constraint or a domain says otherwise.

start(vp) : [v < _]  # the verb comes first

vp -> verb, np
verb -> v, prt          # this phrase may be split
[np] -> det, n; 1 << 2  # this one is a domain, so it may not

v -> "wake"
prt -> "up"
det -> "your"
n -> "friend"
`,
    },
    {
      name: "grammar.test",
      text: `# One sentence a line. A star marks one that the grammar must reject.
wake your friend up
wake up your friend
* up wake your friend
`,
    },
  ],
};
