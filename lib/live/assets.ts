/** The address of a file in the site's assets folder. Every script of the bundle is in its subfolder live/. */
export const assetUrl = (path: string): string => new URL(`../${path}`, import.meta.url).href;
