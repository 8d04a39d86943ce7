/** Where a page's compiler puts the library's declarations. It does not ask `#platform`, which is a large download. */
export const LIBRARY_FOLDER: string = "/workbook/dist";
