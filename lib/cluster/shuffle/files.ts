// A map task leaves two files. The data file has its blocks in partition order. The index file has the offset at which
// each partition starts, and then the data file's size, as doubles.

export const dataPath = (mapOutput: string): string => `${mapOutput}.data`;
export const indexPath = (mapOutput: string): string => `${mapOutput}.index`;
