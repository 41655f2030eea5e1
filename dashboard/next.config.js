/** @type {import('next').NextConfig} */
export default {
  output: 'export',
  // Each page is then an index.html, which any file server finds.
  trailingSlash: true,
  // `npm run typecheck` does this, and a first start should not wait for it.
  typescript: { ignoreBuildErrors: true },
};
