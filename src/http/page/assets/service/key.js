// The API key or token, kept for this tab only.

const STORED = "takt-key";

export const currentKey = () => sessionStorage.getItem(STORED);

/** @param {string | null} key */
export const keepKey = (key) => (key ? sessionStorage.setItem(STORED, key) : sessionStorage.removeItem(STORED));
