// A project as the fragment of a link, which a browser sends to no server.
//
// The fragment is `#v1=` and the project's JSON, in gzip and then in base64url. The checksum of gzip
// tells when a link was cut short or changed. Links stay in papers, so this must always be read.

import { type Project, readProject } from "./project";

const PREFIX = "#v1=";

/** A short link could unpack to gigabytes. This is several times what a browser's store holds. */
const MOST_BYTES = 16 << 20;

export async function toFragment({ files, main, sentence }: Project): Promise<string> {
  const json = new Blob([JSON.stringify({ files, main, sentence })]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("gzip"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Fails unless all of the project is there. */
export async function fromFragment(fragment: string): Promise<Project> {
  if (!fragment.startsWith(PREFIX)) throw new TypeError("it has no known version");
  // A link that is copied from running text may take a full stop or a bracket with it.
  const base64 = fragment
    .slice(PREFIX.length)
    .replace(/[.,;)]{1,3}$/, "")
    .replaceAll("-", "+")
    .replaceAll("_", "/");
  const packed = new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]);
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MOST_BYTES) throw new RangeError("it is too large");
      output.enqueue(chunk);
    },
  });
  const unpacked = packed.stream().pipeThrough(new DecompressionStream("gzip")).pipeThrough(bounded);
  return readProject(await new Response(unpacked).text());
}
