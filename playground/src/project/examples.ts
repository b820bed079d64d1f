// The grammars of the repository's `grammars/` folder.

import { type Project, normalised, stem } from "./project";

export interface Example {
  /** Its path in that folder, without the extension. */
  id: string;
  title: string;
  group: string;
  /** If its sentence is empty, one of its suite that parses is shown. */
  project: Project;
}

const FOLDER = "../../../grammars/";

const found = import.meta.glob<string>("../../../grammars/**/*.{gidlp,test,csv,tsv}", {
  query: "?raw",
  import: "default",
  eager: true,
});

const TEXTS = new Map(
  Object.entries(found).map(([path, text]) => [path.slice(FOLDER.length), normalised(text)]),
);

const GROUPS: Record<string, string> = { papers: "From the papers", notation: "The notation" };

const TITLES: Record<string, string> = {
  "german-control": "German control verbs",
  "hpsg/hpsg": "German in HPSG",
  "japanese-control": "Japanese control verbs",
  "notation/include/main": "Include",
  "particle-verbs": "English particle verbs",
  "serbo-croatian": "Serbo-Croatian",
};

/** For grammars whose suite starts with a sentence that is too plain to show what they can do. */
const SENTENCES: Record<string, string> = {
  "german/german": "das Buch hat er gelesen",
  "hpsg/hpsg": "hat er den Hund gelobt",
  "turkish/turkish": "çocuk köpekten korkuyor",
  "latin/latin": "magnus in horto dormit canis",
  warlpiri: "kurdu-jarra-rlu ka-pala maliki wajili-pi-nyi wita-jarra-rlu",
};

function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}

/** The paths of the files that the one at `path` reads. */
function filesRead(path: string): string[] {
  const statements = (TEXTS.get(path) ?? "").matchAll(/^(?:include|table) "([^"]+)"/gm);
  return [...statements].map(([, name]) => (folderOf(path) + name).replace(/[^/]+\/\.\.\//, ""));
}

/** Each suite stands for the grammar of the same name. */
function example(suite: string): Example {
  const [id, name] = [suite.replace(/\.test$/, ""), stem(suite)];
  const paths = new Set([`${id}.gidlp`, suite]);
  for (const path of paths) filesRead(path).forEach((read) => paths.add(read));
  // Files are named from the grammar's folder, or from the one above if the grammar reads through that.
  const goesUp = [...paths].some((path) => TEXTS.get(path)?.includes(' "../'));
  const root = goesUp ? folderOf(folderOf(id).slice(0, -1)) : folderOf(id);
  const files = [...paths].map((path) => ({ name: path.slice(root.length), text: TEXTS.get(path) ?? "" }));
  return {
    id,
    title: TITLES[id] ?? name.charAt(0).toUpperCase() + name.slice(1).replace(/-(?=[a-z])/g, " "),
    group: GROUPS[id.split("/")[0] ?? ""] ?? "Languages",
    project: { files, main: `${id.slice(root.length)}.gidlp`, sentence: SENTENCES[id] ?? "" },
  };
}

export const EXAMPLE_GROUPS = ["Languages", ...Object.values(GROUPS)];

export const EXAMPLES = [...TEXTS.keys()]
  .filter((path) => path.endsWith(".test"))
  .map(example)
  .sort((a, b) => a.title.localeCompare(b.title, "en"));

/** What a new visitor sees. */
export const FIRST_EXAMPLE = example("warlpiri.test");
