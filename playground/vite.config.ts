import { defineConfig } from "vite";

export default defineConfig({
  // The built page works under any path of any static server.
  base: "./",
  build: {
    // The page's security policy allows no `data:` fonts.
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1000,
    license: { fileName: "licences.md" },
  },
  worker: { format: "es" },
  server: { fs: { allow: [".", "../grammars"] } },
});
