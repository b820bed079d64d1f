import { type Plugin, defineConfig } from "vite";

/** Vite gathers the licences of scripts, but not that of a font. */
const fontLicence: Plugin = {
  name: "font-licence",
  async generateBundle() {
    const source = await this.fs.readFile("node_modules/@fontsource-variable/inter/LICENSE");
    this.emitFile({ type: "asset", fileName: "font-licence.txt", source });
  },
};

export default defineConfig({
  // The built page works under any path of any static server.
  base: "./",
  build: {
    // The page's security policy allows no `data:` fonts.
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1000,
    license: { fileName: "licences.md" },
  },
  plugins: [fontLicence],
  worker: { format: "es" },
  server: { fs: { allow: [".", "../grammars"] } },
});
