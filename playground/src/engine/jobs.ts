// What a worker can be asked, and what it answers. `bindings/src/lib.rs` is the other side.

import type { File, Grammar } from "../project/project";

/** A line of a file, from 1. */
export interface Line {
  file: string;
  line: number;
}

/** A stretch of a file. Offsets count UTF-16 units, as those of JavaScript's strings do. */
export interface Place extends Line {
  from: number;
  to: number;
}

export interface Fix {
  title: string;
  edits: { place: Place; text: string }[];
}

export interface Diagnostic {
  severity: "error" | "warning" | "note";
  code: string;
  message: string;
  /** The first is the diagnostic's own place. */
  marks: { place: Place; message: string }[];
  help: string[];
  fixes: Fix[];
}

export type Token = [from: number, to: number, kind: string];

export interface Parse {
  /** In digits, or `inf`. */
  count: string;
  words: string[];
  changes: string[];
}

export interface Drawing {
  index: number;
  domains: boolean;
  features: boolean;
  meanings: boolean;
  pieces: boolean;
}

export interface Drawn {
  svg: string;
  /** A `Tree`. */
  json: string;
  weight: string | null;
  broken: { message: string; factor: number; place: Place }[];
  noMeaning: Diagnostic | null;
  hasNext: boolean;
}

/** The part of a tree's JSON that the page uses. `docs/trees.md` describes it. */
export interface Tree {
  meaning: string | null;
  nodes: TreeNode[];
  values: Value[];
}

export interface TreeNode {
  id: number;
  name: string;
  category: string;
  value: number;
  yield: number[];
  children: number[];
  kind: string;
  rule: string | null;
  source: Line | null;
  gloss?: string;
  segmented?: string;
  pieces?: { text: string; category: string | null; source: Line | null }[];
}

export interface Value {
  type: string | null;
  features: Record<string, number>;
}

export interface Test {
  name: string;
  line: number;
  sentence: string | null;
  failure: Diagnostic | null;
  reasons: Diagnostic[];
  details: string;
}

export interface Cursor {
  files: readonly File[];
  file: string;
  offset: number;
}

export interface Query {
  project: Grammar;
  sentence: string;
}

export type SavedFormat = "svg" | "latex" | "gb4e";

export interface Jobs {
  highlight(file: File): Token[];
  format(file: File): string;
  decode(input: { bytes: number[] }): string;
  import(input: { file: File; lossy: boolean }): { text: string; warnings: Diagnostic[] };
  explain(input: { code: string }): string | null;
  check(project: Grammar): Diagnostic[];
  hover(cursor: Cursor): { markdown: string; place: Place | null } | null;
  complete(cursor: Cursor): { place: Place; options: { label: string; kind: string; text: string }[] } | null;
  define(cursor: Cursor): Place | null;
  parse(query: Query): Parse;
  why(query: Query): { words: number[]; reasons: Diagnostic[] } | null;
  draw(input: Query & { drawing: Drawing }): Drawn | null;
  save(input: Query & { drawing: Drawing; format: SavedFormat }): { text: string; note: string | null };
  orders(input: Query & { most: number }): {
    orders: { sentence: string; weight: string | null }[];
    isComplete: boolean;
    limit: Diagnostic | null;
    unknown: string[];
  };
  samples(input: { project: Grammar; suite: File | null; most: number }): string[];
  suite(input: { project: Grammar; suite: File }): { tests: Test[]; warnings: Diagnostic[] };
  compiled(input: { project: Grammar }): string;
}

export type Input<J extends keyof Jobs> = Parameters<Jobs[J]>[0];
export type Output<J extends keyof Jobs> = ReturnType<Jobs[J]>;

export type Answer = { Ok: unknown } | { Err: { diagnostics: Diagnostic[]; areMistakes: boolean } };

export interface ToWorker {
  module: WebAssembly.Module;
  job: Partial<Record<keyof Jobs, unknown>>;
}

export type FromWorker = Answer | { crash: string };
